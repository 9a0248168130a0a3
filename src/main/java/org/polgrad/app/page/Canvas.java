package org.polgrad.app.page;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.polgrad.core.support.Text;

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
        String point = across(xs[i]) + " " + down(ys[i]);
        path.append(drawing ? "L" + point : "M" + point + "h0");
      }
      drawing = finite;
    }
    String style = "fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\"";
    String line = "<path d=\"%s\" stroke=\"%s\" %s stroke-width=\"%s\"%s/>";
    String dashes = dashed ? " stroke-dasharray=\"5 5\"" : "";
    marks.append(Text.format(line, path, colour, style, xs.length == 1 ? 6 : 1.8, dashes));
  }

  void band(double[] xs, double[] lows, double[] highs, String colour) {
    StringBuilder points = new StringBuilder();
    for (int i = 0; i < 2 * xs.length; i++) {
      int at = i < xs.length ? i : 2 * xs.length - 1 - i;
      if (Double.isFinite(highs[at] - lows[at])) {
        points.append(across(xs[at]) + "," + down(i < xs.length ? lows[at] : highs[at]) + " ");
      }
    }
    marks.append("<polygon points=\"" + points + "\" fill=\"" + colour + "\" opacity=\".16\"/>");
  }

  /** A dot at each point that lies on the picture. It shows on any colour. */
  void dots(double[] xs, double[] ys) {
    String path =
        IntStream.range(0, xs.length)
            .filter(i -> Double.isFinite(xs[i] + ys[i]))
            .mapToObj(i -> "M" + across(xs[i]) + " " + down(ys[i]) + "h0")
            .distinct()
            .collect(Collectors.joining());
    String dots =
        "<path d=\"%s\" stroke=\"%s\" stroke-width=\"%s\" stroke-linecap=\"round\""
            + " opacity=\".7\"/>";
    marks.append(Text.format(dots, path, "#fff", 4.5)).append(Text.format(dots, path, "#000", 2.5));
  }

  void box(double left, double right, double bottom, double top, String colour) {
    String corner = "M" + across(left) + " " + down(bottom);
    String sides = "H" + across(right) + "V" + down(top) + "H" + across(left) + "z";
    marks.append("<path d=\"" + corner + sides + "\" fill=\"" + colour);
    marks.append("\" shape-rendering=\"crispEdges\"/>");
  }

  void key(String name, String colour) {
    String entry = "<span class=\"key\"><i style=\"background:%s\"></i>%s</span>";
    key.append(Text.format(entry, colour, Page.escape(name)));
  }

  String html() {
    String head = "<svg role=\"img\" aria-label=\"%s\" viewBox=\"0 0 500 %d\">";
    String label = Page.escape(y.label() + " by " + x.label());
    StringBuilder svg = new StringBuilder(Text.format(head, label, height + 50));

    for (double tick : y.ticks()) {
      String rule = "<path d=\"M%d %sh%d\" stroke=\"#e6e9ee\"/>";
      svg.append(Text.format(rule, LEFT, TOP + down(tick), WIDTH));
      svg.append(text(LEFT - 6, TOP + down(tick) + 4, "end", "", Text.number(tick, 7)));
    }
    for (double tick : x.ticks()) {
      svg.append(text(LEFT + across(tick), TOP + height + 16, "middle", "", Text.number(tick, 7)));
    }
    String area =
        "x=\"" + LEFT + "\" y=\"" + TOP + "\" width=\"" + WIDTH + "\" height=\"" + height + "\"";
    // An inner svg clips what lies beyond the axes.
    svg.append(Text.format("<svg %s style=\"width:%dpx\">%s</svg>", area, WIDTH, marks));
    svg.append(Text.format("<rect %s fill=\"none\" stroke=\"#9aa3b0\"/>", area));
    svg.append(text(LEFT + WIDTH / 2.0, TOP + height + 35, "middle", "", x.label()));
    svg.append(text(-(TOP + height / 2.0), 12, "middle", " transform=\"rotate(-90)\"", y.label()));
    return svg + "</svg><div>" + key + "</div>";
  }

  private static String text(double left, double top, String anchor, String more, String content) {
    String shown =
        content.length() > LONGEST_LABEL ? content.substring(0, LONGEST_LABEL) + "..." : content;
    String element = "<text x=\"%s\" y=\"%s\" text-anchor=\"%s\"%s>%s</text>";
    return Text.format(element, tenths(left), tenths(top), anchor, more, Page.escape(shown));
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
