package org.polgrad.baseline.finite;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.IntConsumer;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Text;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;

/** The optimum of a finite problem, and the exact value of any policy on it. */
public final class ExactSolver {
  /** States × decisions × outcomes, before reachability thins them out. */
  private static final double MOST_WORK = 1e10;

  /** A state this unlikely changes no digit of a cost. */
  private static final double NO_MASS = 1e-18;

  /**
   * A policy's cost.
   *
   * @param clamped how often it leaves the stated ranges: per period for an average, else per path
   */
  public record Value(double cost, double error, double clamped) {}

  private final Problem problem;
  private final ExactSpec spec;
  private final StateSpace space;
  private final ThreadLocal<Dynamics> dynamics;
  private final ThreadLocal<Actions> actions;
  private final boolean timed;

  /** The transitions of the decisions that policies have made, by state and decision. */
  private final Map<List<Double>, Transition> known = new HashMap<>();

  private int states;

  /**
   * The number of the optimal decision, by period and state; −1 where the state cannot be reached.
   */
  private int[][] optimal = new int[0][];

  /** Refuses at once a problem that is not finite, or too large. */
  public ExactSolver(Problem problem, ExactSpec spec) {
    this.problem = problem;
    this.spec = spec;
    if (problem.data() != null || problem.isBlackBox() || problem.needsDjl()) {
      throw spec.place()
          .error(
              "an exact solver needs the chance of every outcome, which data and simulators do not"
                  + " give",
              "Maybe use 'hindsight' for data, or 'pac' for a simulator.");
    }
    space = new StateSpace(problem, spec);
    dynamics = ThreadLocal.withInitial(() -> new Dynamics(problem, space));
    actions = ThreadLocal.withInitial(() -> new Actions(problem, spec, space));
    timed = actions.get().readsTime() || Graphs.reads(concat(problem.outputs()), problem.time());
    if (timed && !problem.horizon().isFinite()) {
      throw spec.place()
          .error(
              "the problem depends on t over an infinite horizon",
              "Maybe keep the season in a state.");
    }
    double decisions =
        IntStream.of(0, space.points() / 2, space.points() - 1)
            .mapToDouble(code -> actions.get().combinations(space.decode(code), 0))
            .average()
            .orElseThrow();
    double work =
        (double) space.points()
            * (timed ? problem.horizon().periods() : 1)
            * decisions
            * dynamics.get().outcomes.count();
    if (work > MOST_WORK
        || (double) space.points() * problem.horizon().periods() > 5.0 * StateSpace.MOST_POINTS) {
      throw spec.place()
          .error(
              Text.format(
                  "the model is too large: %,d states, about %,.0f decisions in each and %,.0f"
                      + " outcomes make %.1e cases, and the limit is %.0e",
                  space.points(), decisions, dynamics.get().outcomes.count(), work, MOST_WORK),
              "Maybe narrow the states' ranges, or the decisions under 'limits'.");
    }
  }

  /** Whether a grid stands in for something continuous. */
  public boolean isApproximate() {
    return space.isGridded()
        || actions.get().isGridded()
        || dynamics.get().outcomes.isApproximate();
  }

  /** The probability per period that is cut from the tails of the draws. */
  public double cut() {
    return dynamics.get().outcomes.cut();
  }

  /** The states that the last optimisation reached. */
  public int states() {
    return states;
  }

  public Value optimum() {
    if (problem.horizon().isFinite()) {
      return backwardInduction();
    }
    Reachable model =
        Reachable.explore(
            dynamics.get().start(), space.points(), code -> row(code, 0), spec.place());
    states = model.codes().length;
    Bellman.Solution solution =
        Bellman.solve(
            model, problem.horizon().discount(), Transition::cost, spec.policyIteration());
    Transition[] chosen = new Transition[space.points()];
    optimal = new int[][] {unreached()};
    for (int i = 0; i < states; i++) {
      optimal[0][model.codes()[i]] = solution.choices()[i];
      chosen[model.codes()[i]] = model.rows()[i][solution.choices()[i]];
    }
    Reachable chain =
        Reachable.explore(
            model.start(), space.points(), code -> new Transition[] {chosen[code]}, spec.place());
    return new Value(solution.value(), solution.error(), clamping(chain));
  }

  /**
   * The value of a policy; empty if its chain is not finite in this space, or it runs only on DJL.
   */
  public Optional<Value> valueOf(List<Node> decisions) {
    try {
      return Graphs.find(Op.TENSOR, decisions).isEmpty() ? evaluate(decisions) : Optional.empty();
    } catch (BadInputException leavesTheSpace) {
      return Optional.empty();
    }
  }

  private int[] unreached() {
    int[] none = new int[space.points()];
    Arrays.fill(none, -1);
    return none;
  }

  /**
   * The decision that {@link #optimum} found for the nearest state; NaN if that cannot be reached.
   */
  public double[] optimalDecision(double[] state, int period) {
    int code = space.nearest(state);
    int time = Math.min(period, optimal.length - 1);
    return optimal[time][code] < 0
        ? fill(constant(Double.NaN), problem.decision().size()).values()
        : actions.get().of(space.decode(code), time).get(optimal[time][code]);
  }

  /** The policy that {@link #optimum} found, as a graph. */
  public List<Node> optimalPolicy() {
    Map<Long, double[]> table = new HashMap<>();
    for (int period = 0; period < optimal.length; period++) {
      for (int code = 0; code < space.points(); code++) {
        if (optimal[period][code] >= 0) {
          table.put(
              (long) period * space.points() + code, optimalDecision(space.decode(code), period));
        }
      }
    }
    return DecisionTable.inGraph(problem, space, table);
  }

  private Optional<Value> evaluate(List<Node> decisions) {
    ThreadLocal<Inputs.Rule> rule = ThreadLocal.withInitial(() -> Inputs.rule(problem, decisions));
    if (problem.horizon().isFinite()) {

      return Optional.of(
          forward(
              (code, period) -> {
                double[] decision = rule.get().decide(space.decode(code), period);
                List<Double> key =
                    DoubleStream.concat(DoubleStream.of(code), Arrays.stream(decision))
                        .boxed()
                        .toList();
                Supplier<Transition> fresh =
                    () -> dynamics.get().of(space.decode(code), period, decision);
                return timed || actions.get().isGridded()
                    ? fresh.get()
                    : known.computeIfAbsent(key, absent -> fresh.get());
              }));
    }
    if (Graphs.reads(concat(decisions), problem.time())) {
      return Optional.empty();
    }
    Reachable chain =
        Reachable.explore(
            dynamics.get().start(),
            space.points(),
            code ->
                new Transition[] {
                  dynamics.get().of(space.decode(code), 0, rule.get().decide(space.decode(code), 0))
                },
            spec.place());
    Bellman.Solution solution =
        Bellman.solve(chain, problem.horizon().discount(), Transition::cost, false);
    return Optional.of(new Value(solution.value(), solution.error(), clamping(chain)));
  }

  private double clamping(Reachable chain) {
    return (problem.horizon().isAverage() ? 0 : chain.start().clamped())
        + Bellman.solve(chain, problem.horizon().discount(), Transition::clamped, false).value();
  }

  private Transition[] row(int code, int period) {
    double[] state = space.decode(code);
    List<Transition> row = new ArrayList<>();
    for (double[] action : actions.get().of(state, period)) {
      Transition each = dynamics.get().of(state, period, action);
      boolean limited = actions.get().isOnLimit(state, period, action);
      row.add(limited ? new Transition(each.cost(), each.targets(), each.chances(), 1) : each);
    }
    return row.toArray(new Transition[0]);
  }

  private Value backwardInduction() {
    int periods = problem.horizon().periods();
    // A model that does not depend on t has the same rows in every period.
    Map<Integer, Transition[]> same = new ConcurrentHashMap<>();
    BiFunction<Integer, Integer, Transition[]> rows =
        (code, period) ->
            timed ? row(code, period) : same.computeIfAbsent(code, absent -> row(code, 0));
    List<int[]> reached = new ArrayList<>(List.of(dynamics.get().start().targets()));
    for (int period = 0; period < periods; period++) {
      int now = period;
      boolean steady =
          !timed && period > 0 && Arrays.equals(reached.get(period), reached.get(period - 1));
      IntStream codes = Arrays.stream(reached.get(period)).parallel();
      ObjIntConsumer<BitSet> step = (next, code) -> mark(rows.apply(code, now), next);
      reached.add(
          steady
              ? reached.get(period)
              : codes.collect(BitSet::new, step, BitSet::or).stream().toArray());
    }
    states = (int) reached.stream().distinct().flatMapToInt(Arrays::stream).distinct().count();
    double[] values = terminal(reached.get(periods));
    int[][] choices = new int[periods][];
    for (int period = periods - 1; period >= 0; period--) {
      double[] after = values;
      double[] before = new double[space.points()];
      int[] best = unreached();
      int now = period;
      IntConsumer choose =
          code -> {
            Transition[] row = rows.apply(code, now);
            for (int i = 0; i < row.length; i++) {
              double quality =
                  row[i].cost() + problem.horizon().discount() * row[i].expected(after, 0);
              if (i == 0 || quality < before[code]) {
                best[code] = i;
                before[code] = quality;
              }
            }
          };
      Arrays.stream(reached.get(period)).parallel().forEach(choose);

      values = before;
      choices[period] = best;
    }
    optimal = choices;
    return new Value(
        dynamics.get().start().expected(values, 0),
        0,
        forward((code, period) -> rows.apply(code, period)[choices[period][code]]).clamped());
  }

  private static void mark(Transition[] row, BitSet targets) {
    for (Transition transition : row) {
      for (int target : transition.targets()) {
        targets.set(target);
      }
    }
  }

  private double[] terminal(int[] codes) {
    double[] values = new double[space.points()];
    Inputs.Rule cost = Inputs.rule(problem, List.of(problem.terminal()));
    for (int code : codes) {
      values[code] = cost.decide(space.decode(code), problem.horizon().periods())[0];
    }
    return values;
  }

  /** Carries the distribution of the state through a finite horizon. */
  private Value forward(BiFunction<Integer, Integer, Transition> policy) {
    Transition start = dynamics.get().start();
    double[] mass = new double[space.points()];
    for (int i = 0; i < start.targets().length; i++) {
      mass[start.targets()[i]] = start.chances()[i];
    }
    double cost = 0;
    double clamped = start.clamped();
    double weight = 1;
    for (int period = 0;
        period < problem.horizon().periods();
        period++, weight *= problem.horizon().discount()) {
      double[] next = new double[mass.length];
      for (int code = 0; code < mass.length; code++) {
        if (mass[code] < NO_MASS) {
          continue;
        }
        Transition transition = policy.apply(code, period);
        cost += weight * mass[code] * transition.cost();
        clamped += mass[code] * transition.clamped();
        for (int i = 0; i < transition.targets().length; i++) {
          next[transition.targets()[i]] += mass[code] * transition.chances()[i];
        }
      }
      mass = next;
    }
    double[] last = mass;
    int[] codes = IntStream.range(0, last.length).filter(code -> last[code] > 0).toArray();
    double[] terminal = terminal(codes);
    double ending = Arrays.stream(codes).mapToDouble(code -> last[code] * terminal[code]).sum();
    return new Value(cost + weight * ending, 0, clamped);
  }
}
