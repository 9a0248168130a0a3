package org.polgrad.train;

import static java.util.Objects.requireNonNull;
import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.input;
import static org.polgrad.expr.Nodes.mul;
import static org.polgrad.expr.Nodes.zeros;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.polgrad.data.Dataset;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.expr.Node;
import org.polgrad.expr.Nodes;
import org.polgrad.policy.Parameter;
import org.polgrad.policy.Scale;
import org.polgrad.problem.Horizon;
import org.polgrad.problem.Problem;
import org.polgrad.problem.Requirement;
import org.polgrad.problem.State;
import org.polgrad.simulation.ClosedLoop;
import org.polgrad.simulation.Faults;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Text;

/** Short rollouts from the initial state that record every period, always on the same draws. */
final class Survey {
  private static final int STEPS = 2048;
  private static final int LEAST_PATHS = 32;

  /** A state explodes when it grows this much over the second half, and on to the end. */
  private static final double EXPLOSIVE_GROWTH = 16;

  private static final double EXPLOSIVE_LATE_GROWTH = 2.5;
  private static final int SHORTEST = 4;
  private static final int ALIVE = 0;
  private static final int COST = 1;
  private static final int FIRST_PROBE = 2;

  /** The periods since the survey began. */
  private final Node clock = input("clock", 1);

  /** The value of each knob that the decisions read. */
  final Map<Node, double[]> knobs = new HashMap<>();

  private final Problem problem;
  private final Workspace workspace;
  private final long key;
  private final Map<Node, Integer> rows = new HashMap<>();
  private final Scan scan;
  private final Workspace.Rollout rollout;
  private final int longest;

  /** Takes the decisions as a function of the clock, and the values to record. */
  Survey(
      Problem problem,
      Function<Node, List<Node>> policy,
      List<Node> probes,
      Workspace workspace,
      long key) {
    this.problem = problem;
    this.workspace = workspace;
    this.key = key;
    ClosedLoop loop = new ClosedLoop(problem, policy.apply(clock), false);
    Horizon horizon = problem.horizon();
    longest =
        horizon.isFinite()
            ? horizon.periods()
            : problem.data() == null
                ? Integer.MAX_VALUE
                : Math.max(1, loop.rows(Dataset.Part.TRAINING).count() / 2);
    List<Node> recorded = new ArrayList<>(List.of(loop.alive(), mul(loop.weight(), loop.cost())));
    int row = FIRST_PROBE;
    for (Node probe : probes) {
      rows.put(probe, row);
      recorded.add(loop.close(probe));
      row += probe.size();
    }
    List<Carry> carries =
        new ArrayList<>(
            loop.carries(
                Nodes.ONE, loop.trainingStart(Math.min(longest, Calibrator.LONGEST_SURVEY))));
    carries.add(new Carry(clock, Nodes.ZERO, add(clock, Nodes.ONE)));
    Node last = concat(Nodes.ZERO, mul(loop.weight(), loop.terminal()), zeros(row - FIRST_PROBE));
    scan = new Scan(carries, concat(recorded), last, null, null);
    rollout = workspace.lower(scan);
  }

  /** The most periods that the horizon and the data allow. */
  int longest() {
    return longest;
  }

  Trace run(int periods) {
    return run(periods, 1);
  }

  /** Runs a multiple of the usual number of paths. */
  Trace run(int periods, int multiple) {
    int length = Math.min(periods, longest);
    Batch batch =
        new Batch(
                scan,
                multiple * Math.max(LEAST_PATHS, STEPS / length / LEAST_PATHS * LEAST_PATHS),
                length,
                key)
            .traced();
    batch.knobs.putAll(knobs);
    rollout.run(batch);
    return new Trace(batch);
  }

  /** The record of one run. */
  final class Trace {
    private final Batch batch;

    private Trace(Batch batch) {
      this.batch = batch;
    }

    int periods() {
      return batch.periods;
    }

    /** The mean discounted total, or infinity if it is not finite. */
    double total() {
      double total = batch.meanTally(COST);
      return Double.isFinite(total) ? total : Double.POSITIVE_INFINITY;
    }

    /** Each period's cost for each path, and then any terminal cost. */
    double[] costs() {
      double[] costs =
          new double[(batch.periods + (problem.terminal().isAll(0) ? 0 : 1)) * batch.paths];
      double[] rest = batch.tallyRow(COST);
      for (int period = 0; period < batch.periods; period++) {
        System.arraycopy(
            requireNonNull(batch.trace()),
            period * batch.tallies.length + COST * batch.paths,
            costs,
            period * batch.paths,
            batch.paths);
        for (int path = 0; path < batch.paths; path++) {
          rest[path] -= costs[period * batch.paths + path];
        }
      }
      System.arraycopy(
          rest, 0, costs, batch.periods * batch.paths, costs.length - batch.periods * batch.paths);
      return costs;
    }

    /** The mean absolute deviation of the costs; failing that their size, or zero. */
    double dispersion() {
      double[] costs = costs();
      double mean = finiteMean(costs);
      for (int i = 0; i < costs.length; i++) {
        costs[i] = Math.abs(costs[i] - mean);
      }
      double deviation = finiteMean(costs);
      return deviation > 1e-6 * Math.abs(mean) ? deviation : Math.abs(mean);
    }

    /** For each period, the mean of a function of the difference from another run's costs. */
    double[] difference(Trace other, DoubleUnaryOperator function) {
      double[] mine = costs();
      double[] theirs = other.costs();
      double[] means = new double[mine.length / batch.paths];
      for (int i = 0; i < mine.length; i++) {
        if (Double.isFinite(theirs[i])) {
          means[i / batch.paths] += function.applyAsDouble(mine[i] - theirs[i]) / batch.paths;
        }
      }
      return means;
    }

    /** The mean absolute difference from another run's costs. */
    double effect(Trace other) {
      double effect = Arrays.stream(difference(other, Math::abs)).average().orElse(0);
      return Double.isNaN(effect) ? Double.POSITIVE_INFINITY : effect;
    }

    /** The mean and standard deviation of a probe over live paths in the first periods. */
    Scale scale(Node probe, int periods) {
      Scale scale = new Scale(new double[probe.size()], new double[probe.size()]);
      for (int i = 0; i < probe.size(); i++) {
        double[] moments = moments(row(probe) + i, 0, periods);
        scale.centre()[i] = moments[0];
        scale.spread()[i] = moments[1];
      }
      return scale;
    }

    /** A probe's value in every live period of every path. */
    List<double[]> points(Node probe) {
      List<double[]> points = new ArrayList<>();
      for (int i = 0; i < batch.periods * batch.paths; i++) {
        int period = i / batch.paths;
        int path = i % batch.paths;
        if (batch.traced(period, ALIVE, path) != 0) {
          points.add(
              IntStream.range(row(probe), row(probe) + probe.size())
                  .mapToDouble(row -> batch.traced(period, row, path))
                  .toArray());
        }
      }
      return points;
    }

    /** All the periods, or if the state explodes, the first ones in which it has grown little. */
    int calmPeriods(Node state) {
      int periods = batch.periods;
      for (int i = 0; i < state.size(); i++) {
        double[] sizes = new double[periods];
        for (int period = 0; period < periods; period++) {
          sizes[period] = period == 0 ? 0 : sizes[period - 1];
          for (int path = 0; path < batch.paths; path++) {
            sizes[period] =
                Math.max(sizes[period], Math.abs(batch.traced(period, row(state) + i, path)));
          }
        }
        if (periods < 2 * SHORTEST || !explodes(sizes, periods)) {
          continue;
        }
        double early =
            Math.max(sizes[1], Arrays.stream(sizes).filter(size -> size > 0).findFirst().orElse(0));
        while (periods > SHORTEST && !(sizes[periods - 1] <= EXPLOSIVE_GROWTH * early)) {
          periods--;
        }
      }
      return periods;
    }

    /** Refuses a problem that leaves no feasible decision in some state that was visited. */
    void requireFeasible(Requirement requirement, Node broken, Node state, int periods) {
      for (int period = 0; period < periods; period++) {
        for (int path = 0; path < batch.paths; path++) {
          if (batch.traced(period, ALIVE, path) != 0
              && batch.traced(period, row(broken), path) > 0) {
            throw new BadInputException(
                requirement.place(),
                requirement.cause() + " in period " + period + describe(state, period, path),
                "Maybe loosen it, so that every state leaves a choice.");
          }
        }
      }
    }

    Optional<String> fault(List<Parameter> parameters, Precision precision) {
      return Faults.explain(
          scan,
          batch,
          batch.carried.clone(),
          Parameter.split(parameters, workspace.weights()),
          precision);
    }

    private String describe(Node state, int period, int path) {
      StringJoiner values = new StringJoiner(", ", ", in the state ", "").setEmptyValue("");
      int row = row(state);
      for (State each : problem.states()) {
        values.add(
            each.name()
                + " = "
                + Text.numbers(
                    IntStream.range(row, row + each.size())
                        .mapToDouble(i -> batch.traced(period, i, path))
                        .toArray()));
        row += each.size();
      }
      return values.toString();
    }

    private double[] moments(int row, int from, int to) {
      double origin = Double.isFinite(batch.traced(from, row, 0)) ? batch.traced(from, row, 0) : 0;
      double count = 0;
      double sum = 0;
      double squares = 0;
      for (int period = from; period < to; period++) {
        for (int path = 0; path < batch.paths; path++) {
          double value = batch.traced(period, row, path) - origin;
          if (batch.traced(period, ALIVE, path) != 0 && Double.isFinite(value)) {
            count++;
            sum += value;
            squares += value * value;
          }
        }
      }
      double mean = sum / Math.max(1, count);
      return new double[] {
        origin + mean, Math.sqrt(Math.max(0, squares / Math.max(1, count) - mean * mean))
      };
    }
  }

  private int row(Node probe) {
    return requireNonNull(rows.get(probe));
  }

  private static boolean explodes(double[] sizes, int periods) {
    double last = sizes[periods - 1];
    double middle = sizes[periods / 2];
    return !Double.isFinite(last)
        || (middle > 0
            && last > EXPLOSIVE_GROWTH * middle
            && last > EXPLOSIVE_LATE_GROWTH * sizes[periods * 3 / 4]);
  }

  private static double finiteMean(double[] values) {
    double sum = 0;
    int count = 0;
    for (double value : values) {
      if (Double.isFinite(value)) {
        sum += value;
        count++;
      }
    }
    return count == 0 ? 0 : sum / count;
  }
}
