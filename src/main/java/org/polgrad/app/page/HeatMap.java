package org.polgrad.app.page;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.DoubleFunction;
import org.polgrad.core.support.Text;

/**
 * A value over an even grid, as colour. A cell that is not finite stays blank.
 *
 * @param values one row for each of the ys
 * @param range values that the colours must cover, so that maps side by side share them
 * @param choices the names of the values, if they are indices
 * @param marked the xs and then the ys of some points to mark
 */
public record HeatMap(
    String across,
    double[] xs,
    String up,
    double[] ys,
    double[][] values,
    double[] range,
    List<String> choices,
    double[][] marked)
    implements Figure {
  /** Stops along the viridis scale of Smith and van der Walt. */
  private static final int[] STOPS = {0x440154, 0x3b528b, 0x21918c, 0x5ec962, 0xfde725};

  private static final int SHADES = 48;

  @Override
  public String html() {
    Canvas canvas = new Canvas(side(across, xs), side(up, ys), 260);
    Axis scale = Axis.around("", Arrays.stream(range), false, 0);
    DoubleFunction<String> colour =
        value ->
            !Double.isFinite(value)
                ? "none"
                : choices.isEmpty() ? shade(scale.share(value)) : Canvas.colour((int) value);
    for (int row = 0; row < ys.length; row++) {
      List<String> cells = Arrays.stream(values[row]).mapToObj(colour).toList();
      for (int from = 0, to = 1; to <= xs.length; to++) {
        if (to < xs.length && cells.get(to).equals(cells.get(from))) {
          continue;
        }
        canvas.box(
            xs[from] - half(xs),
            xs[to - 1] + half(xs),
            ys[row] - half(ys),
            ys[row] + half(ys),
            cells.get(from));
        from = to;
      }
    }
    canvas.dots(marked[0], marked[1]);
    for (double value :
        choices.isEmpty()
            ? scale.ticks()
            : Arrays.stream(range).filter(Double::isFinite).distinct().sorted().toArray()) {
      canvas.key(
          choices.isEmpty() ? Text.number(value) : choices.get((int) value), colour.apply(value));
    }
    return canvas.html();
  }

  private static Axis side(String label, double[] points) {
    return new Axis(
        label,
        points[0] - half(points),
        points[points.length - 1] + half(points),
        false,
        Arrays.stream(points).allMatch(point -> point == Math.rint(point)));
  }

  private static double half(double[] points) {
    return points.length < 2 ? 0.5 : (points[1] - points[0]) / 2;
  }

  private static String shade(double share) {
    double position = Math.rint(share * SHADES) / SHADES * (STOPS.length - 1);
    int stop = Math.max(0, Math.min(STOPS.length - 2, (int) position));
    int rgb = 0;
    for (int shift = 0; shift < 24; shift += 8) {
      int from = (STOPS[stop] >> shift) & 0xFF;
      rgb |=
          (int) (from + (position - stop) * (((STOPS[stop + 1] >> shift) & 0xFF) - from)) << shift;
    }
    return "#" + HexFormat.of().toHexDigits(rgb).substring(2);
  }
}
