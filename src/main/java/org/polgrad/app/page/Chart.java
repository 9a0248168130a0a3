package org.polgrad.app.page;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.polgrad.core.support.Text;

/** Lines, levels and bars over two axes. */
public final class Chart implements Figure {
  private static final int BINS = 40;
  private final String across;
  private final String up;
  private final List<Consumer<Canvas>> layers = new ArrayList<>();
  private final List<double[]> xs = new ArrayList<>();
  private final List<double[]> ys = new ArrayList<>();
  private int colours;
  private int height = 220;
  private boolean logarithmic;
  private double hidden;

  public Chart(String across, String up) {
    this.across = across;
    this.up = up;
  }

  /** Takes a logarithmic scale, if the values span enough for one. */
  public Chart logarithmic() {
    logarithmic = true;
    return this;
  }

  public Chart flat() {
    height = 120;
    return this;
  }

  /** Lets this first share of each later line run off the picture, so that the rest can be read. */
  public Chart zoomedPast(double share) {
    hidden = share;
    return this;
  }

  /** A line. With no name it has no key. */
  public Chart line(String name, double[] x, double[] y) {
    return line(name, x, y, new double[0], false);
  }

  public Chart dashed(String name, double[] x, double[] y) {
    return line(name, x, y, new double[0], true);
  }

  /** A line in a band that reaches so far to either side. */
  public Chart line(String name, double[] x, double[] y, double[] reach) {
    return line(name, x, y, reach, false);
  }

  private Chart line(String name, double[] x, double[] y, double[] reach, boolean dashed) {
    double[] lows = IntStream.range(0, reach.length).mapToDouble(i -> y[i] - reach[i]).toArray();
    double[] highs = IntStream.range(0, reach.length).mapToDouble(i -> y[i] + reach[i]).toArray();
    return line(name, x, y, lows, highs, dashed);
  }

  /** A line in a band between two others. */
  public Chart between(String name, double[] x, double[] y, double[] lows, double[] highs) {
    return line(name, x, y, lows, highs, false);
  }

  private Chart line(
      String name, double[] x, double[] y, double[] lows, double[] highs, boolean dashed) {
    String colour = Canvas.colour(colours++);
    xs.add(x);
    for (double[] values : List.of(y, lows, highs)) {
      ys.add(Arrays.copyOfRange(values, (int) (hidden * values.length), values.length));
    }
    layers.add(
        canvas -> {
          if (lows.length > 0) {
            canvas.band(x, lows, highs, colour);
          }
          canvas.line(x, y, colour, dashed);
          if (!name.isEmpty()) {
            canvas.key(name, colour);
          }
        });
    return this;
  }

  /** Marks some points. Those beyond the lines' ends are left off. */
  public Chart dots(double[] x, double[] y) {
    ys.add(y);
    layers.add(0, canvas -> canvas.dots(x, y));
    return this;
  }

  /** A dashed level across the lines so far, in a band. */
  public Chart level(String name, double value, double reach) {
    DoubleSummaryStatistics span = all(xs).summaryStatistics();
    return line(
        name,
        new double[] {span.getMin(), span.getMax()},
        new double[] {value, value},
        new double[] {reach, reach},
        true);
  }

  /**
   * The percent of the values in each bin, and a mark at their mean. Whole numbers get bins of
   * whole width.
   */
  public Chart histogram(double[] values) {
    Axis range = Axis.around("", Arrays.stream(values), false, 0);
    double width =
        range.whole()
            ? Math.ceil((range.high() - range.low() + 1) / BINS)
            : (range.high() - range.low()) / BINS;
    double low = range.low() - (range.whole() ? 0.5 : 0);
    double[] shares = new double[Math.min(BINS, (int) ((range.high() - low) / width) + 1)];
    for (double value : values) {
      shares[Math.min(shares.length - 1, (int) ((value - low) / width))] += 100.0 / values.length;
    }
    xs.add(new double[] {low, low + shares.length * width});
    for (int i = 0; i < shares.length; i++) {
      double left = low + (i + 0.05) * width;
      double share = shares[i];
      layers.add(canvas -> canvas.box(left, left + 0.9 * width, 0, share, Canvas.colour(0)));
    }

    colours++;
    double mean = Arrays.stream(values).average().orElseThrow();
    return dashed(
        "mean " + Text.number(mean, 5),
        new double[] {mean, mean},
        new double[] {0, Arrays.stream(shares).max().orElseThrow()});
  }

  @Override
  public String html() {
    Canvas canvas =
        new Canvas(
            Axis.around(across, all(xs), false, 0.01),
            Axis.around(up, all(ys), logarithmic, 0.05),
            height);
    layers.forEach(layer -> layer.accept(canvas));
    return canvas.html();
  }

  private static DoubleStream all(List<double[]> arrays) {
    return arrays.stream().flatMapToDouble(Arrays::stream);
  }
}
