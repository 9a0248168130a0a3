package org.polgrad.simulate.probe;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.engine.Batch;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.Requirement;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.paths.CostSample;

/** The record of one run of probe rollouts, and the statistics taken from it. */
public record Trace(Problem problem, Batch batch, Map<Node, Integer> rows) {
  static final int FIRST_PROBE = 2;
  private static final int ALIVE = 0;
  private static final int COST = 1;

  /** A state explodes when it grows this much over the second half, and on to the end. */
  private static final double EXPLOSIVE_GROWTH = 16;

  private static final double EXPLOSIVE_LATE_GROWTH = 2.5;
  private static final int SHORTEST = 4;

  /** The state that paths come back to most often. */
  public record Recurrence(double[] state, int returns, double meanPeriods) {}

  public int periods() {
    return batch.periods;
  }

  /** The objective on these paths; infinity if it is not finite. */
  public double total() {
    double total =
        CostSample.independent(problem.objective().risk().contributions(batch.tallyRow(COST)))
            .estimate();
    return Double.isFinite(total) ? total : Double.POSITIVE_INFINITY;
  }

  /** The mean number of periods before a path stops. */
  public double lifetime() {
    return batch.meanTally(ALIVE);
  }

  /** The mean absolute deviation of the costs; failing that their size, or zero. */
  public double dispersion() {
    double[] costs = costs();
    double mean = moments(costs, costs.length)[0];
    for (int i = 0; i < costs.length; i++) {
      costs[i] = Math.abs(costs[i] - mean);
    }
    double deviation = moments(costs, costs.length)[0];
    return deviation > 1e-6 * Math.abs(mean) ? deviation : Math.abs(mean);
  }

  /** For each period, the mean of a function of the difference from another run's costs. */
  public double[] difference(Trace other, DoubleUnaryOperator function) {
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
  public double effect(Trace other) {
    double effect = Arrays.stream(difference(other, Math::abs)).average().orElse(0);
    return Double.isNaN(effect) ? Double.POSITIVE_INFINITY : effect;
  }

  /** The mean and standard deviation of a probe over live periods. */
  public Scale scale(Node probe) {
    Scale scale = new Scale(new double[probe.size()], new double[probe.size()]);
    double[] values = new double[batch.periods * batch.paths];
    for (int i = 0; i < probe.size(); i++) {
      int row = row(probe) + i;
      int count = 0;
      for (int period = 0; period < batch.periods; period++) {
        for (int path = 0; path < batch.paths; path++) {
          if (isAlive(period, path)) {
            values[count++] = batch.traced(period, row, path);
          }
        }
      }
      scale.measure(i, values, count);
    }
    if (problem.canStop() && problem.horizon().isFinite()) {
      scaleTimeOverHorizon(probe, scale, 0);
    }
    return scale;
  }

  /** Whether an element of a probe is a whole number in every live period. */
  public boolean isWhole(Node probe, int element) {
    int row = row(probe) + element;
    for (int period = 0; period < batch.periods; period++) {
      for (int path = 0; path < batch.paths; path++) {
        if (isAlive(period, path) && batch.traced(period, row, path) % 1 != 0) {
          return false;
        }
      }
    }
    return true;
  }

  /** Paths that stop early see little of the horizon, though later ones may see all of it. */
  private void scaleTimeOverHorizon(Node part, Scale scale, int at) {
    List<Node> leaves =
        Graphs.order(List.of(part)).stream()
            .filter(node -> node.op().isLeaf() && !node.isConstant())
            .toList();
    if (leaves.equals(List.of(problem.time()))) {
      Interpreter interpreter = new Interpreter(List.of(part));
      double[][] values = new double[part.size()][problem.horizon().periods()];
      for (int period = 0; period < problem.horizon().periods(); period++) {
        interpreter.set(problem.time(), period);
        interpreter.run();
        for (int i = 0; i < values.length; i++) {
          values[i][period] = interpreter.get(part)[i];
        }
      }
      for (int i = 0; i < values.length; i++) {
        scale.measure(at + i, values[i], values[i].length);
      }
    } else if (part.op() == Op.CONCAT) {
      int from = at;
      for (Node each : part.args()) {
        scaleTimeOverHorizon(each, scale, from);
        from += each.size();
      }
    }
  }

  /** The scale of the cost-to-go. If costs are centred, it is that of so many periods' excess. */
  public Scale costToGo(int memory, double costUnit, boolean centred) {
    double[] costs = costs();
    Horizon horizon = problem.horizon();
    if (centred) {
      return new Scale(
          new double[1],
          new double[] {Math.max(costUnit, moments(costs, costs.length)[1]) * Math.sqrt(memory)});
    }
    double[] values = new double[costs.length];
    int count = 0;
    for (int path = 0; path < batch.paths; path++) {
      double rest = 0;
      for (int period = costs.length / batch.paths - 1; period >= 0; period--) {
        rest += costs[period * batch.paths + path];
        if (period < (horizon.isFinite() ? batch.periods : (batch.periods + 1) / 2)
            && isAlive(period, path)) {
          values[count++] = rest / Math.pow(horizon.discount(), period);
        }
      }
    }
    double[] moments = moments(values, count);
    return new Scale(new double[] {moments[0]}, new double[] {Math.max(costUnit, moments[1])});
  }

  /** A probe's value in every live period of every path. */
  public List<double[]> points(Node probe) {
    List<double[]> points = new ArrayList<>();
    for (int period = 0; period < batch.periods; period++) {
      for (int path = 0; path < batch.paths; path++) {
        if (isAlive(period, path)) {
          points.add(value(row(probe), probe.size(), period, path));
        }
      }
    }
    return points;
  }

  public Recurrence recurrence(Node state) {
    Map<List<Double>, Integer> returns = new LinkedHashMap<>();
    for (int path = 0; path < batch.paths; path++) {
      Set<List<Double>> seen = new HashSet<>();
      // The first half is left out: a start that a path lingers in need never come back.
      for (int period = batch.periods / 2; period < batch.periods; period++) {
        List<Double> value =
            Arrays.stream(value(row(state), state.size(), period, path))
                .map(element -> element + 0.0)
                .boxed()
                .toList();
        returns.merge(value, seen.add(value) ? 0 : 1, Integer::sum);
      }
    }
    Map.Entry<List<Double>, Integer> most =
        Collections.max(returns.entrySet(), Map.Entry.comparingByValue());
    return new Recurrence(
        most.getKey().stream().mapToDouble(element -> element).toArray(),
        most.getValue(),
        batch.periods / 2.0 * batch.paths / (most.getValue() + batch.paths));
  }

  /** All the periods, or if the state explodes, the first ones in which it has grown little. */
  public int stablePeriods(Node state) {
    int periods = batch.periods;
    for (int i = 0; i < state.size() && periods >= 2 * SHORTEST; i++) {
      int row = row(state) + i;
      double[] sizes = new double[periods];
      for (int period = 0; period < periods; period++) {
        sizes[period] = period == 0 ? 0 : sizes[period - 1];
        for (int path = 0; path < batch.paths; path++) {
          sizes[period] = Math.max(sizes[period], Math.abs(batch.traced(period, row, path)));
        }
      }
      if (!explodes(sizes)) {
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
  public void requireFeasible(Requirement requirement, Node broken, Node state, int periods) {
    int row = row(broken);
    for (int period = 0; period < periods; period++) {
      for (int path = 0; path < batch.paths; path++) {
        if (isAlive(period, path) && batch.traced(period, row, path) > 0) {
          String cause = requirement.cause() + " in period " + period;
          cause += problem.describe(value(row(state), state.size(), period, path));
          throw requirement.error(cause, "Maybe loosen it, so that every state leaves a choice.");
        }
      }
    }
  }

  /** Each period's cost for each path, and then any terminal cost. */
  private double[] costs() {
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

  private boolean isAlive(int period, int path) {
    return batch.traced(period, ALIVE, path) != 0;
  }

  private double[] value(int row, int size, int period, int path) {
    double[] value = new double[size];
    for (int i = 0; i < size; i++) {
      value[i] = batch.traced(period, row + i, path);
    }
    return value;
  }

  private int row(Node probe) {
    return requireNonNull(rows.get(probe));
  }

  private static boolean explodes(double[] sizes) {
    double last = sizes[sizes.length - 1];
    double middle = sizes[sizes.length / 2];
    return !Double.isFinite(last)
        || (middle > 0
            && last > EXPLOSIVE_GROWTH * middle
            && last > EXPLOSIVE_LATE_GROWTH * sizes[sizes.length * 3 / 4]);
  }

  /** The mean and standard deviation of the first values. */
  private static double[] moments(double[] values, int length) {
    Scale scale = new Scale(new double[1], new double[1]).measure(0, values, length);
    return new double[] {scale.centre()[0], scale.spread()[0]};
  }

  /**
   * For each period, the mean distance of the state from another run's, as a share of its size
   * then. A vector counts as a whole, so that what only moves to a smaller element has not grown.
   */
  public double[] distances(Trace other, Node state) {
    double[] spreads = other.scale(state).usable().spread();
    double[] distances = new double[batch.periods];
    for (int period = 0; period < batch.periods; period++) {
      int i = 0;
      for (State each : problem.states()) {
        double apart = 0;
        double size = Double.MIN_NORMAL;
        for (int end = i + each.size(); i < end; i++) {
          for (int path = 0; path < batch.paths; path++) {
            double theirs = other.batch.traced(period, row(state) + i, path);
            apart += Math.abs(batch.traced(period, row(state) + i, path) - theirs);
            size += Math.abs(theirs) + spreads[i] / 10;
          }
        }
        distances[period] += apart / size;
      }
    }
    return distances;
  }

  /** The mean size of a period's cost. */
  public double magnitude() {
    return Arrays.stream(costs()).map(Math::abs).average().orElse(0);
  }
}
