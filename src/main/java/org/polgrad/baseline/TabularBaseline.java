package org.polgrad.baseline;

import static org.polgrad.core.yaml.Shape.Plain.NUMBER;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;
import static org.polgrad.core.yaml.Shape.words;

import java.util.List;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.model.constraint.Solver;
import org.polgrad.solve.finite.ExactSpec;
import org.polgrad.solve.finite.Tabular;

/** A policy that a tabular method learns from so many calls of the model. */
record TabularBaseline(ExactSpec model, Tabular.Algorithm method, double epsilon, int calls)
    implements Baseline {
  static final Registry.Type<Baseline> TYPE =
      new Registry.Type<>(
          "tabular",
          TabularBaseline::new,
          keys(
              key("method", words(Tabular.Algorithm.class), "The learner."),
              key("epsilon", NUMBER, "The last share of random decisions."),
              ExactSpec.CALLS,
              ExactSpec.LIMITS));

  private TabularBaseline(Entry entry) {
    this(
        ExactSpec.read(entry, false),
        entry.choice("method", Tabular.Algorithm.Q_LEARNING),
        entry.or("epsilon", chance -> chance.between(0, 1), 0.1),
        ExactSpec.calls(entry));
  }

  @Override
  public Solver prepare(Context context) {
    Tabular learner =
        new Tabular(context.problem(), model, method, epsilon, context.training().seed());
    String note = Text.format("%s, %,d calls", Text.word(method), calls);
    return (engine, setup) -> new SimulatedPolicy(learner.learn(calls), List.of(), note, true);
  }
}
