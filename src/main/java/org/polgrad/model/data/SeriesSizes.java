package org.polgrad.model.data;

import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.map;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.recorded;
import static org.polgrad.core.graph.Nodes.sum;

import java.util.Arrays;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;

/**
 * How large the series of a panel are. One policy can serve them all if it sees each in units of
 * its own size.
 *
 * @param column the one whose mean is a series' size, such as its sales
 * @param names the columns, states and decisions that are in the same unit
 * @param floor is added to a mean, so that a series which has stood at zero still has a size
 * @param typical the size that counts as 1
 * @param relative each series' size, for calibration and the weights of training. A policy never
 *     reads it
 * @param even whether training weighs the series
 */
public record SeriesSizes(
    String column,
    Set<String> names,
    double floor,
    double typical,
    double[] relative,
    boolean even) {
  static final String COLUMN = "size of the series";

  /** The floor is at least this share of the size of a small series. */
  private static final double FLOOR = 0.25;

  /** Null if the column is zero throughout. */
  public static @Nullable SeriesSizes of(
      Panel panel, String column, double[] values, Set<String> names) {
    double[] means = panel.sizes(values);
    double[] trained =
        IntStream.range(0, means.length)
            .filter(series -> means[series] > 0 && panel.boundary(series, 1) > panel.first(series))
            .mapToDouble(series -> means[series])
            .sorted()
            .toArray();
    if (trained.length == 0) {
      return null;
    }
    // Whole units set a size below which no series can go.
    double floor =
        Math.max(
            Arrays.stream(values).allMatch(value -> value == Math.rint(value)) ? 1 : 0,
            FLOOR * trained[trained.length / 10]);
    double typical = floor + trained[trained.length / 2];
    return new SeriesSizes(
        column,
        names,
        floor,
        typical,
        Arrays.stream(means).map(mean -> (floor + mean) / typical).toArray(),
        false);
  }

  /** The size that a window of the column shows. */
  public Node seenIn(Node window) {
    return mul(add(mul(sum(abs(window)), 1.0 / window.size()), constant(floor)), 1 / typical);
  }

  /** The size of the present series over all its rows. */
  public Node ofSeries() {
    return recorded(COLUMN, 0, 1);
  }

  SeriesSizes withCopiesOf(int[] originals) {
    DoubleStream copies = Arrays.stream(originals).mapToDouble(series -> relative[series]);
    double[] all = DoubleStream.concat(Arrays.stream(relative), copies).toArray();
    return new SeriesSizes(column, names, floor, typical, all, even);
  }

  public SeriesSizes evened() {
    return new SeriesSizes(column, names, floor, typical, relative, true);
  }

  /**
   * What the present series' costs weigh in training. Each series has its own best decisions, so a
   * weight moves only the network's attention, which the largest would otherwise have alone.
   */
  public Node weight() {
    return even ? div(Nodes.ONE, map(Op.SQRT, ofSeries())) : Nodes.ONE;
  }

  Node table(Panel panel) {
    double[] rows = new double[panel.end(panel.count() - 1)];
    IntStream.range(0, panel.count())
        .forEach(
            series -> Arrays.fill(rows, panel.first(series), panel.end(series), relative[series]));
    return constant(rows);
  }
}
