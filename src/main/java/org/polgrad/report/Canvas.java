package org.polgrad.report;

import java.util.List;
import org.polgrad.support.Text;

/** An SVG picture with two axes, drawn on in the axes' units. */
final class Canvas {
  /** Okabe and Ito's colours, which readers with any colour vision can tell apart. */
  private static final List<String> COLOURS =
      List.of(
          "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555", "#b8ad1e");

  private static final int LEFT = 72;
  private static final int TOP = 8;
  private static final int WIDTH = 408;
  private static final int LONGEST_LABEL = 34;

  private final Axis x;
  private final Axis y;
  private final int height;
  private final StringBuilder marks = new StringBuilder();
  private final StringBuilder key = new StringBuilder();

  Canvas(Axis x, Axis y, int height) {
    this.x = x;
    this.y = y;
    this.height = height;
  }

  static String colour(int number) {
    return COLOURS.get(number % COLOURS.size());
  }

  /** A line, broken where a value is not finite. A lone point shows as a dot. */
  void line(double[] xs, double[] ys, String colour, boolean dashed) {
    StringBuilder path = new StringBuilder();
    boolean drawing = false;
    for (int i = 0; i < xs.length; i++) {
      boolean finite = Double.isFinite(y.share(ys[i]));
      if (finite) {
        path.append(drawing ? 'L' : 'M')
            .append(across(xs[i]))
            .append(' ')
            .append(down(ys[i]))
            .append(drawing ? "" : "h0");
      }
      drawing = finite;
    }
    marks.append(
        "<path d=\""
            + path
            + "\" fill=\"none\" stroke=\""
            + colour
            + "\" stroke-linecap=\"round\" stroke-linejoin=\"round\" stroke-width=\""
            + (xs.length == 1 ? 6 : 1.8)
            + (dashed ? "\" stroke-dasharray=\"5 5" : "")
            + "\"/>");
  }

  void band(double[] xs, double[] lows, double[] highs, String colour) {
    StringBuilder points = new StringBuilder();
    for (int i = 0; i < 2 * xs.length; i++) {
      int at = i < xs.length ? i : 2 * xs.length - 1 - i;
      if (Double.isFinite(highs[at] - lows[at])) {
        points
            .append(across(xs[at]))
            .append(',')
            .append(down(i < xs.length ? lows[at] : highs[at]))
            .append(' ');
      }
    }
    marks.append("<polygon points=\"" + points + "\" fill=\"" + colour + "\" opacity=\".16\"/>");
  }

  void box(double left, double right, double bottom, double top, String colour) {
    marks.append(
        "<path d=\"M"
            + across(left)
            + " "
            + down(bottom)
            + "H"
            + across(right)
            + "V"
            + down(top)
            + "H"
            + across(left)
            + "z\" fill=\""
            + colour
            + "\" shape-rendering=\"crispEdges\"/>");
  }

  void key(String name, String colour) {
    key.append(
        "<span class=\"key\"><i style=\"background:"
            + colour
            + "\"></i>"
            + Page.escape(name)
            + "</span>");
  }

  String html() {
    StringBuilder svg =
        new StringBuilder(
            "<svg role=\"img\" aria-label=\""
                + Page.escape(y.label() + " by " + x.label())
                + "\" viewBox=\"0 0 500 "
                + (height + 50)
                + "\">");
    for (double tick : y.ticks()) {
      svg.append(
              "<path d=\"M"
                  + LEFT
                  + " "
                  + (TOP + down(tick))
                  + "h"
                  + WIDTH
                  + "\" stroke=\"#e6e9ee\"/>")
          .append(text(LEFT - 6, TOP + down(tick) + 4, "end", "", Text.number(tick, 7)));
    }
    for (double tick : x.ticks()) {
      svg.append(text(LEFT + across(tick), TOP + height + 16, "middle", "", Text.number(tick, 7)));
    }
    String area =
        "x=\"" + LEFT + "\" y=\"" + TOP + "\" width=\"" + WIDTH + "\" height=\"" + height + "\"";
    // An inner svg clips what lies beyond the axes.
    return svg
        + "<svg "
        + area
        + " style=\"width:"
        + WIDTH
        + "px\">"
        + marks
        + "</svg><rect "
        + area
        + " fill=\"none\" stroke=\"#9aa3b0\"/>"
        + text(LEFT + WIDTH / 2.0, TOP + height + 35, "middle", "", x.label())
        + text(-(TOP + height / 2.0), 12, "middle", " transform=\"rotate(-90)\"", y.label())
        + "</svg><div>"
        + key
        + "</div>";
  }

  private static String text(double left, double top, String anchor, String more, String content) {
    String shown =
        content.length() > LONGEST_LABEL ? content.substring(0, LONGEST_LABEL) + "..." : content;
    return "<text x=\""
        + tenths(left)
        + "\" y=\""
        + tenths(top)
        + "\" text-anchor=\""
        + anchor
        + "\""
        + more
        + ">"
        + Page.escape(shown)
        + "</text>";
  }

  private double across(double value) {
    return tenths(WIDTH * x.share(value));
  }

  private double down(double value) {
    return tenths(height * (1 - Math.max(-100, Math.min(100, y.share(value)))));
  }

  private static double tenths(double value) {
    return Math.rint(10 * value) / 10;
  }
}
