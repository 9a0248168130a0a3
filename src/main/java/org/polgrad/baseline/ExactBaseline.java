package org.polgrad.baseline;

import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;
import static org.polgrad.core.yaml.Shape.words;

import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.model.constraint.Solver;
import org.polgrad.solve.finite.ExactSolver;
import org.polgrad.solve.finite.ExactSpec;

/** The optimum of a finite problem, by dynamic programming. */
public record ExactBaseline(ExactSpec model) implements Baseline.Costly {
  private static final Shape.Words METHODS = words("policy-iteration", "value-iteration");

  static final Registry.Type<Baseline> TYPE =
      new Registry.Type<>(
          "exact",
          ExactBaseline::read,
          keys(
              key("method", METHODS, "The solver for an infinite horizon."),
              ExactSpec.GRID,
              ExactSpec.LIMITS));

  private static Baseline read(Entry entry) {
    String method = entry.or("method", word -> word.word(METHODS), "");
    return new ExactBaseline(ExactSpec.read(entry, !method.equals("value-iteration")));
  }

  @Override
  public Solver prepare(Context context) {
    ExactSolver solver = new ExactSolver(context.problem(), model);
    return (engine, setup) -> new FiniteOptimum(context.problem(), solver);
  }
}
