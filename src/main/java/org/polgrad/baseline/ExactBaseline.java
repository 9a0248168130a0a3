package org.polgrad.baseline;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.polgrad.baseline.finite.ExactSolver;
import org.polgrad.baseline.finite.ExactSpec;
import org.polgrad.core.graph.Node;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.model.constraint.Solver;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.Gap;
import org.polgrad.simulate.evaluate.Interval;

/** The optimum of a finite problem, by dynamic programming. */
public record ExactBaseline(ExactSpec model) implements Baseline.Costly {
  static final Registry.Type<Baseline> TYPE =
      new Registry.Type<>("exact", ExactBaseline::read, List.of("grid", "limits", "method"));

  /** Leaving the stated ranges more often than this can change the digits that are shown. */
  private static final double NEGLIGIBLE = 1e-6;

  private static final double NEGLIGIBLE_ON_A_GRID = 0.01;

  private static Baseline read(Entry entry) {
    String method =
        entry.or("method", word -> word.word("policy-iteration", "value-iteration"), "");
    return new ExactBaseline(ExactSpec.read(entry, !method.equals("value-iteration")));
  }

  @Override
  public Solver prepare(Context context) {
    ExactSolver solver = new ExactSolver(context.problem(), model);
    return (engine, scales) -> new Optimum(solver, solver.optimum());
  }

  private record Optimum(ExactSolver solver, ExactSolver.Value best) implements Solved {
    @Override
    public Optional<Score> score(Scoring test) {
      double negligible = solver.isApproximate() ? NEGLIGIBLE_ON_A_GRID : NEGLIGIBLE;
      String note =
          Text.format(
              solver.isApproximate()
                  ? "approximate optimum, on a grid of %,d states"
                  : "exact optimum over %,d states",
              solver.states());
      Map<String, Double> figures = new LinkedHashMap<>();
      figures.put("states", (double) solver.states());
      figures.put("errorBound", best.error());
      figures.put("truncation", best.clamped() + solver.cut());
      if (best.clamped() > negligible) {
        test.warnings()
            .accept(
                Text.format(
                    "the optimal policy of '%s' reaches the end of a state's range or of a"
                        + " decision's limit, with probability %s, so its value may be off. Maybe"
                        + " widen them.",
                    test.name(), Text.number(Math.min(1, best.clamped()), 2)));
      }
      Scoring.Tested policy = test.policy();
      if (policy == null) {
        return test.known(best.cost(), null, null, note, figures);
      }
      ExactSolver.Value own = solver.valueOf(policy.decisions()).orElse(null);
      if (own == null || !(own.clamped() <= negligible)) {
        note += "; the policy leaves them, so its gap is sampled";
        return test.known(
            best.cost(), null, policy.gapTo(best.cost(), test.confidence()), note, figures);
      }
      figures.put("policyObjective", test.sign() * own.cost());
      note += "; there the policy has " + Text.number(test.sign() * own.cost());
      Interval error = Interval.around(0, own.error() + best.error());
      return test.known(
          best.cost(), null, Gap.of(own.cost() - best.cost(), error, best.cost()), note, figures);
    }

    @Override
    public List<Node> teacher() {
      return solver.optimalPolicy();
    }

    @Override
    public Optional<Inputs.Rule> optimum(Problem problem) {
      return Optional.of(solver::optimalDecision);
    }

    @Override
    public Solved online() {
      return new KnownCost(best.cost(), List.of(), "exact optimum");
    }
  }
}
