package org.polgrad.app.page;

import java.util.Arrays;
import java.util.List;
import org.polgrad.core.support.Text;

/** A bar for each of some named values. Those below zero run left, in another colour. */
public record Bars(List<String> names, double[] values) implements Figure {
  @Override
  public String html() {
    double least = Math.min(0, Arrays.stream(values).min().orElse(0));
    double span = Math.max(0, Arrays.stream(values).max().orElse(0)) - least + Double.MIN_NORMAL;
    StringBuilder html = new StringBuilder("<div class=\"bars\">");
    for (int i = 0; i < values.length; i++) {
      html.append(
          Text.format(
              "<span>%s</span><span><i"
                  + " style=\"margin-left:%.1f%%;width:%.1f%%;background:%s\"></i></span><span"
                  + " class=\"number\">%s</span>",
              Page.escape(names.get(i)),
              100 * (Math.min(0, values[i]) - least) / span,
              100 * Math.abs(values[i]) / span,
              Canvas.colour(values[i] < 0 ? 1 : 0),
              Text.number(values[i], 4)));
    }
    return html + "</div>";
  }
}
