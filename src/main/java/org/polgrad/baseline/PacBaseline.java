package org.polgrad.baseline;

import static org.polgrad.core.yaml.Shape.Plain.EXPRESSION;
import static org.polgrad.core.yaml.Shape.Plain.NUMBER;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;
import static org.polgrad.core.yaml.Shape.words;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.model.constraint.Solver;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Information;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.evaluate.Gap;
import org.polgrad.simulate.paths.CostRange;
import org.polgrad.simulate.paths.Interval;
import org.polgrad.solve.finite.ExactSpec;
import org.polgrad.solve.finite.PacPlanner;

/**
 * An interval on the optimum, from calls of the model alone.
 *
 * @param width the width to stop at, as a share of the range of one period
 */
record PacBaseline(
    ExactSpec model, PacPlanner.Mode mode, @Nullable Expression range, double width, int calls)
    implements Baseline {
  static final Registry.Type<Baseline> TYPE =
      new Registry.Type<>(
          "pac",
          PacBaseline::new,
          keys(
              key("method", words(PacPlanner.Mode.class), "The planner."),
              key("range", EXPRESSION, "The least and the most cost of one period."),
              key("width", NUMBER, "When to stop, as a share of that range."),
              ExactSpec.CALLS,
              ExactSpec.LIMITS));

  private PacBaseline(Entry entry) {
    this(
        ExactSpec.read(entry, false),
        entry.choice("method", PacPlanner.Mode.LGCV),
        entry.optional("range", Entry::expression),
        entry.or("width", Entry::positive, 0.1),
        ExactSpec.calls(entry));
  }

  @Override
  public Solver prepare(Context context) {
    Problem problem = context.problem();
    CostRange costs =
        range == null ? context.evaluation().costRange(problem) : CostRange.of(range, problem);
    PacPlanner planner = new PacPlanner(problem, model, costs, mode, context.training().seed());
    double confidence = context.evaluation().confidence();
    return (engine, setup) -> new Certified(planner.plan(width * costs.width(), calls, confidence));
  }

  private record Certified(PacPlanner.Certificate found) implements Solved {
    /** The gap's interval runs from the best case for the policy to the worst. */
    @Override
    public Optional<Score> score(Scoring test) {
      Scoring.Tested policy = test.policy();
      Gap gap = null;
      if (policy != null) {
        double toPercent = 100 / Math.abs(found.estimate());
        Interval own = policy.interval();
        Interval excess =
            new Interval(own.low() - found.optimum().high(), own.high() - found.optimum().low());
        gap =
            new Gap(
                (policy.sample().estimate() - found.estimate()) * toPercent,
                excess.times(toPercent));
      }
      double planned = test.sign() * test.simulate(found.decisions()).estimate();
      String note = "the optimum, from %,d calls; the planner's policy has %s";
      return test.known(
          found.estimate(),
          found.optimum().times(test.sign()),
          gap,
          Text.format(note, found.calls(), Text.number(planned)),
          new TreeMap<>(Map.of("calls", (double) found.calls(), "plannerObjective", planned)));
    }

    @Override
    public List<State> readsBeyond(Information information) {
      return information.unseen();
    }

    @Override
    public Optional<Controller> teacher() {
      return Optional.of(found.decisions());
    }
  }
}
