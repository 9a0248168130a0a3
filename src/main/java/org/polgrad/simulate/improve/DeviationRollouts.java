package org.polgrad.simulate.improve;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.knob;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.where;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.ClosedLoop;

/**
 * Rolls out a first decision that is given, and then the policy. All rollouts from one state meet
 * the same draws. A rollout's costs count in full for some periods and then fade out, so that where
 * it ends in a cycle of orders does not matter. If a value function is given, it stands in for what
 * fades.
 */
final class DeviationRollouts {
  /** The fading takes this share of the periods that count in full. */
  private static final double FADING = 0.5;

  private static final int MOST_VALUES = 2_000_000;

  /** States that differ by less than this share of their size differ by rounding. */
  private static final double ROUNDING = 1e-6;

  /** A visited state, and the alternatives that are still in question there. */
  record Contest(Visit visit, List<Deviation> deviations) {
    /** The same alternatives, with no draws yet. */
    Contest copy() {
      return new Contest(
          visit,
          deviations.stream()
              .map(each -> new Deviation(each.decision))
              .collect(Collectors.toList()));
    }
  }

  private final Problem problem;
  private final Node first;
  private final Node full = knob("periods that count in full", 1);
  private final Scan scan;
  private final Workspace.Rollout rollout;
  private KeyedRandom keys;

  DeviationRollouts(
      Problem problem,
      Controller policy,
      @Nullable Node value,
      Node spreads,
      Workspace workspace,
      long key) {
    this.problem = problem;
    this.keys = new KeyedRandom(key);
    Node clock = input("clock", 1);
    first = input("first decisions", problem.decision().size());
    List<Node> decisions = new ArrayList<>();
    int at = 0;
    for (Node own : policy.decisions()) {
      decisions.add(where(clock, own, slice(first, at, own.size())));
      at += own.size();
    }
    ClosedLoop loop = new ClosedLoop(problem, policy.deciding(decisions), true);
    List<Carry> carries = new ArrayList<>(loop.carriesFromGivenState());
    carries.add(new Carry(clock, Nodes.ZERO, add(clock, Nodes.ONE)));
    carries.add(new Carry(first, first, first));
    Node lengths = mul(full, constant(1, 0.5));
    UnaryOperator<Node> sharesAt =
        period ->
            clip(
                div(sub(mul(lengths, 1 + FADING), period), mul(lengths, FADING)),
                Nodes.ZERO,
                Nodes.ONE);
    Node shares = sharesAt.apply(clock);
    Node broken = loop.whileAlive(loop.close(problem.broken(spreads)));
    Node costs = mul(mul(loop.weight(), loop.cost()), shares);
    if (value != null) {
      Node later = where(loop.survives(), loop.afterStep(loop.close(value)), Nodes.ZERO);
      Node faded = sub(shares, sharesAt.apply(add(clock, Nodes.ONE)));
      costs = add(costs, mul(mul(later, mul(loop.weight(), problem.horizon().discount())), faded));
    }
    Node tally = concat(costs, broken, where(clock, Nodes.ZERO, loop.survives()));
    scan = new Scan(carries, tally, Nodes.ZERO, loop.running(), null);
    rollout = workspace.lower(scan);
  }

  /** Makes the next draws those of a key. */
  void restart(long key) {
    keys = new KeyedRandom(key);
  }

  double work() {
    return scan.work();
  }

  boolean isRandom() {
    return !Graphs.find(Op.NOISE, scan.stepRoots()).isEmpty();
  }

  /** The periods that a rollout from a value of t takes. */
  int length(int periods, int time) {
    Horizon horizon = problem.horizon();
    int left = horizon.isFinite() ? horizon.periods() - time : horizon.periodsThatMatter(1e-4);
    return (int) Math.min(left, Math.ceil((1 + FADING) * periods));
  }

  /** Adds so many draws to each deviation. The given periods count in full. */
  void run(List<Contest> contests, int draws, int periods) {
    int arms = contests.stream().mapToInt(contest -> 1 + contest.deviations().size()).sum();
    int most = Math.max(1, MOST_VALUES / scan.carriedRows() / Math.max(1, arms));
    for (int done = 0; done < draws && arms > 0; done += most) {
      int count = Math.min(most, draws - done);
      Batch batch = batch(contests, count, periods);
      rollout.run(batch);
      int own = 0;
      for (Contest contest : contests) {
        int path = own + count;
        for (Deviation deviation : contest.deviations()) {
          for (int draw = 0; draw < count; draw++, path++) {
            boolean infeasible = saved(batch, 2, own + draw, path) < 0;
            deviation.add(
                infeasible ? Double.NaN : saved(batch, 0, own + draw, path),
                saved(batch, 1, own + draw, path),
                saved(batch, 3, own + draw, path) > 0);
          }
        }
        own = path;
      }
    }
  }

  private static double saved(Batch batch, int row, int own, int path) {
    return batch.tallies[row * batch.paths + own] - batch.tallies[row * batch.paths + path];
  }

  /**
   * What a deviation does.
   *
   * @param changes the mean absolute change in each period's cost
   * @param lingers whether the state still differs when the rollout is cut
   */
  record Effect(double[] changes, boolean lingers) {}

  List<Effect> effects(List<Contest> contests, int draws, int periods) {
    Batch batch = batch(contests, draws, periods).traced();
    rollout.run(batch);
    List<State> states = problem.statesThatMatter();
    List<Effect> all = new ArrayList<>();
    int own = 0;
    for (Contest contest : contests) {
      for (int arm = 1; arm <= contest.deviations().size(); arm++) {
        double[] changes = new double[batch.periods];
        for (int period = 0; period < changes.length; period++) {
          for (int path = own; path < own + draws; path++) {
            changes[period] +=
                Math.abs(
                        batch.traced(period, 0, path) - batch.traced(period, 0, path + arm * draws))
                    / draws;
          }
        }
        all.add(new Effect(changes, differs(batch, states, own, own + arm * draws)));
      }
      own += draws * (1 + contest.deviations().size());
    }
    return all;
  }

  private boolean differs(Batch batch, List<State> states, int path, int other) {
    Node alive = scan.running();
    if (alive != null && batch.carried[scan.rowOf(alive) * batch.paths + path] == 0) {
      return false;
    }
    return states.stream()
        .filter(state -> state.size() > 0)
        .flatMapToInt(
            state -> IntStream.range(0, state.size()).map(i -> scan.rowOf(state.input()) + i))
        .anyMatch(
            row -> {
              double one = batch.carried[row * batch.paths + path];
              double two = batch.carried[row * batch.paths + other];
              return Math.abs(one - two) > ROUNDING * (Math.abs(one) + Math.abs(two));
            });
  }

  /** For each contest, the draws of the policy's own decision, and then those of each deviation. */
  private Batch batch(List<Contest> contests, int draws, int periods) {
    int arms = contests.stream().mapToInt(contest -> 1 + contest.deviations().size()).sum();
    int earliest = contests.get(0).visit().time();
    Batch batch = new Batch(scan, arms * draws, length(periods, earliest), keys.nextLong());
    batch.knobs.put(full, new double[] {periods});
    int[] numbers = new int[batch.paths];
    int arm = 0;
    for (int i = 0; i < contests.size(); i++) {
      Visit visit = contests.get(i).visit();
      for (int j = -1; j < contests.get(i).deviations().size(); j++, arm++) {
        int from = arm * draws;
        BiConsumer<Node, double[]> set =
            (variable, values) -> {
              for (int k = 0; k < values.length; k++) {
                int start = (scan.rowOf(variable) + k) * batch.paths + from;
                Arrays.fill(batch.carried, start, start + draws, values[k]);
              }
            };
        Inputs.state(problem, visit.state(), visit.time(), set);
        set.accept(first, j < 0 ? visit.decision() : contests.get(i).deviations().get(j).decision);
        for (int draw = 0; draw < draws; draw++) {
          numbers[from + draw] = i * draws + draw;
        }
      }
    }
    batch.pathNumbers = numbers;
    return batch;
  }
}
