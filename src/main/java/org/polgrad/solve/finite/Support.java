package org.polgrad.solve.finite;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.slice;

import java.util.Arrays;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.DoubleStream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;

/**
 * The values that one element of an observed draw can take, as evenly spaced points.
 *
 * @param exact whether every value is one of the points
 */
record Support(double low, double step, int points, boolean exact) {
  /** The points for a continuous draw, and the most that a discrete one gets. */
  private static final int GRID = 101;

  private static final int MOST_POINTS = 5000;
  private static final double MOST_OUTCOMES = 1e8;
  private static final double ROUNDING = 1e-9;

  /** Takes the space of the states that stand before this one, which are all that it can read. */
  static Support of(Problem problem, State state, int element, StateSpace earlier) {
    Node draw = slice(requireNonNull(state.draw()), element, 1);
    List<Node> read = Graphs.find(Op.INPUT, List.of(draw));
    int periods = read.contains(problem.time()) ? Math.max(1, problem.horizon().periods()) : 1;
    int states = read.stream().anyMatch(input -> input != problem.time()) ? earlier.points() : 1;
    Outcomes outcomes = new Outcomes(draw);
    if (outcomes.count() * periods * states > MOST_OUTCOMES) {
      throw state.error(
          "'" + state.name() + "' has too many outcomes to list",
          "Maybe give the baseline a 'grid' for it.");
    }
    SortedSet<Double> values = new TreeSet<>();
    for (int code = 0; code < states; code++) {
      for (int period = 0; period < periods; period++) {
        Inputs.state(
            problem,
            Arrays.copyOf(earlier.decode(code), problem.state().size()),
            period,
            outcomes::set);
        outcomes.forEach(chance -> values.add(outcomes.get(draw)[0] + 0.0));
      }
    }
    double low = values.first();
    double width = values.last() - low;
    DoubleStream offsets = values.stream().mapToDouble(value -> value - low);
    double step = width == 0 ? 1 : offsets.reduce(width, (a, b) -> divisor(a, b, ROUNDING * width));
    return outcomes.isApproximate() || !(width / step < MOST_POINTS)
        ? new Support(low, width == 0 ? 1 : width / (GRID - 1), GRID, false)
        : new Support(
            low,
            width == 0 ? 1 : width / Math.rint(width / step),
            (int) Math.rint(width / step) + 1,
            true);
  }

  /** Euclid's greatest common divisor, to within a tolerance. */
  private static double divisor(double a, double b, double tolerance) {
    return b <= tolerance ? a : divisor(b, Math.abs(Math.IEEEremainder(a, b)), tolerance);
  }
}
