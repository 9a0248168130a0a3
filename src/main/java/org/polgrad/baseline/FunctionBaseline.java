package org.polgrad.baseline;

import static org.polgrad.core.graph.Nodes.concat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.polgrad.core.graph.Node;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.simd.SimdEngine;
import org.polgrad.model.constraint.Solver;
import org.polgrad.model.policy.Features;
import org.polgrad.model.policy.PolicySpec;
import org.polgrad.model.problem.Information;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.evaluate.Doubt;
import org.polgrad.simulate.evaluate.Measures;
import org.polgrad.simulate.evaluate.Outcome;
import org.polgrad.simulate.step.AskedPaths;
import org.polgrad.simulate.step.Decider;
import org.polgrad.simulate.step.Observation;

/**
 * A caller's own function, which is asked once a period for the decisions of all test paths.
 *
 * @param policy the config's, which says what rows of data are of interest
 * @param constants the names of those that have a range
 */
public record FunctionBaseline(Decider decider, PolicySpec policy, List<String> constants)
    implements Baseline {
  @Override
  public Solver prepare(Context context) {
    return (engine, setup) -> {
      double[] spreads = setup.get().scales().decisions().spread();
      return new Solved() {
        @Override
        public Optional<Score> score(Scoring test) {
          Problem problem = context.problem();
          // In float64 the function reads the numbers that the config states, and not near ones.
          try (Engine exact = new SimdEngine(Precision.FLOAT64, 1)) {
            return scored(problem, spreads, problem.needsDjl() ? engine : exact, test);
          }
        }

        @Override
        public boolean seeksOnlyTheMean() {
          return false;
        }

        @Override
        public Solved online() {
          return test ->
              test.leftOut(
                  "A function cannot follow the draws of an online run. Maybe evaluate the last"
                      + " policy against it.");
        }
      };
    };
  }

  private Optional<Score> scored(Problem problem, double[] spreads, Engine engine, Scoring test) {
    Scoring.Tested tested = test.policy();
    List<Node> read = tested == null ? List.of() : tested.decisions().roots();
    Observation shown = Observation.whole(problem, policy, read, constants, test.paths());
    String subject = Scoring.subject(test.name());
    Outcome outcome =
        new AskedPaths(problem, test.paths(), shown, decider, spreads, engine, subject).evaluate();
    List<Doubt> doubts = new ArrayList<>(Doubt.ofObjective(outcome, problem, subject));
    doubts.addAll(Doubt.ofMetrics(outcome, problem, subject));
    doubts.forEach(doubt -> test.warnings().accept(doubt.warning()));
    Measures measures = outcome.measures();
    Measured measured =
        Measured.of(problem, outcome, test.confidence(), new double[0])
            .with(Breakdown.of(problem, measures, measures.costs().estimate(), test.confidence()));
    return test.paired(outcome.sample(), List.of(), note(problem, shown))
        .map(row -> row.noting(doubts.stream().map(Doubt::note).toList()).with(measured));
  }

  private String note(Problem problem, Observation shown) {
    Node features = policy.features() == null ? null : concat(Features.parts(problem, policy));
    List<State> more =
        new Information(problem, features)
            .beyond(Collections.nCopies(problem.decisions().size(), shown.values()));
    String kind = decider.madeFeasible() ? "a function, made feasible" : "a function";
    return more.isEmpty()
        ? kind
        : kind
            + "; it is shown more of "
            + Text.list(more.stream().map(State::name).toList())
            + " than the policy";
  }
}
