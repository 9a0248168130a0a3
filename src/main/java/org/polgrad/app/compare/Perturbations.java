package org.polgrad.app.compare;

import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.round;
import static org.polgrad.core.graph.Nodes.sub;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.polgrad.app.job.Job;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.support.BadInputException;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Scan;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.ProblemCompiler;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.evaluate.Outcome;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;

/** Runs a policy on its problem with one constant changed, always on the same draws. */
final class Perturbations {
  /** The paths and periods on which states are seen to be whole numbers. */
  private static final int LOOK = 32;

  /**
   * The change in cost for one unit, path by path, from a step up and from a step down. If only one
   * can be made, it stands for both.
   *
   * @param fractional whether the step makes fractions of a state that is otherwise whole
   */
  record Slopes(CostSample up, CostSample down, boolean fractional) {
    CostSample central() {
      return up.meanWith(down);
    }

    double steepest() {
      return Math.max(Math.abs(up.estimate()), Math.abs(down.estimate()));
    }

    /** Whether the two differ greatly, and by more than luck. */
    boolean disagree() {
      CostSample difference = up.minus(1, down);
      return Math.abs(difference.estimate()) > Math.max(steepest() / 2, difference.margin(3));
    }
  }

  private final Job job;
  private final FrozenPolicy policy;
  private final double[] multipliers;
  private final Engine engine;
  private final Problem stated;
  private final Map<EvaluationPaths, CostSample> unchanged = new HashMap<>();
  private final BitSet whole;

  /** Those of the latest constant. */
  private final Map<Map.Entry<String, Double>, Optional<Problem>> compiled = new HashMap<>();

  /** Takes the prices of any requirements. */
  Perturbations(
      Job job, FrozenPolicy policy, double[] multipliers, EvaluationPaths test, Engine engine) {
    this.job = job;
    this.policy = policy;
    this.multipliers = multipliers;
    this.engine = engine;
    stated = priced(job.problem());
    whole =
        hasWholeStates() ? wholeElements(stated, Freezer.thaw(policy, stated), test) : new BitSet();
  }

  private boolean hasWholeStates() {
    return stated.states().stream().anyMatch(State::integer)
        || stated.decisions().stream().allMatch(each -> each.integer() || each.isCategorical());
  }

  private Problem priced(Problem problem) {
    return multipliers.length == 0 ? problem : problem.priced(multipliers);
  }

  /** Empty if the config refuses the value, or the policy does not fit what it gives. */
  Optional<Problem> with(String name, double value) {
    compiled.keySet().removeIf(other -> !other.getKey().equals(name));
    return compiled.computeIfAbsent(Map.entry(name, value), absent -> compile(name, value));
  }

  private Optional<Problem> compile(String name, double value) {
    try {
      Problem changed =
          priced(ProblemCompiler.compile(job.spec().withConstant(name, value), stated.data()));
      Freezer.thaw(policy, changed);
      return Optional.of(changed)
          .filter(
              each ->
                  each.horizon().periods() == stated.horizon().periods()
                      && each.state().size() == stated.state().size());
    } catch (BadInputException unfit) {
      return Optional.empty();
    }
  }

  boolean changes(Problem changed, Function<Problem, Node> part) {
    return !Graphs.areAlike(part.apply(stated), part.apply(changed));
  }

  static Node everything(Problem problem) {
    return concat(
        concat(problem.outputs()),
        concat(problem.states(), State::initial),
        problem.terminal(),
        problem.violation(),
        constant(problem.horizon().discount()));
  }

  /** Whether the constant is an input of the policy, which then follows its limits itself. */
  boolean isFollowed(String name) {
    return policy.inputs().stream()
        .anyMatch(input -> input.range() != null && input.name().equals(name));
  }

  /** Empty if neither step can be made, or a path then fails. */
  Optional<Slopes> slopes(String name, double value, double step, EvaluationPaths plan) {
    Optional<Problem> above = with(name, value + step);
    Optional<Problem> below = with(name, value - step);
    CostSample base =
        unchanged.computeIfAbsent(
            plan,
            absent -> Evaluator.run(stated, Freezer.thaw(policy, stated), plan, engine).sample());
    List<CostSample> slopes = new ArrayList<>();
    boolean fractional = false;
    for (int side : new int[] {1, -1}) {
      Problem changed = (side > 0 ? above : below).orElse(null);
      if (changed == null) {
        continue;
      }
      Controller controller = Freezer.thaw(policy, changed);
      if (changes(changed, Problem::violation) && !isFollowed(name)) {
        controller =
            MovedLimits.follow(controller, changed, (side > 0 ? below : above).orElse(stated));
      }
      fractional |= makesFractions(changed, controller, plan);
      Outcome outcome = Evaluator.run(changed, controller, plan, engine);
      if (Double.isFinite(outcome.sample().estimate()) && !outcome.infeasible()) {
        CostSample change = outcome.sample().minus(1, base);
        slopes.add(change.times(isRounding(change, base) ? 0 : side / step));
      }
    }
    return slopes.isEmpty()
        ? Optional.empty()
        : Optional.of(new Slopes(slopes.get(0), slopes.get(slopes.size() - 1), fractional));
  }

  /** Whether a change is within the last two bits of the objective. */
  private boolean isRounding(CostSample change, CostSample base) {
    double ulp = engine.precision() == Precision.FLOAT64 ? Math.ulp(1.0) : Math.ulp(1f);
    return Math.abs(change.estimate()) + change.margin(1) < 4 * ulp * Math.abs(base.estimate());
  }

  private boolean makesFractions(Problem changed, Controller controller, EvaluationPaths plan) {
    BitSet lost = (BitSet) whole.clone();
    if (!lost.isEmpty()
        && changes(
            changed, each -> concat(each.nextState(), concat(each.states(), State::initial)))) {
      lost.andNot(wholeElements(changed, controller, plan));
      return !lost.isEmpty();
    }
    return false;
  }

  private BitSet wholeElements(Problem problem, Controller controller, EvaluationPaths plan) {
    ClosedLoop loop = ClosedLoop.along(plan, problem, controller, false);
    Node state = problem.state();
    Scan scan =
        loop.scan(
            plan.someStart(),
            loop.whileAlive(concat(abs(sub(state, round(state))), Nodes.ZERO)),
            Nodes.ZERO);
    Batch batch = new Batch(scan, LOOK, Math.min(2 * LOOK, plan.periods()), plan.key());
    engine.run(scan, batch);
    BitSet found = new BitSet();
    IntStream.range(0, state.size()).filter(i -> batch.meanTally(i) == 0).forEach(found::set);
    return found;
  }
}
