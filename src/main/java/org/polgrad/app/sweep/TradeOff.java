package org.polgrad.app.sweep;

import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.polgrad.app.page.Chart;
import org.polgrad.app.page.Page;

/** The curve of the objective against a requirement, where a sweep varies its level. */
final class TradeOff {
  private TradeOff() {}

  /** Takes the best setting of each problem. */
  static void addTo(Page page, List<SettingSummary> best) {
    List<SettingSummary> required =
        best.stream().filter(each -> !each.requirements().isEmpty()).toList();
    int count = required.stream().mapToInt(each -> each.requirements().size()).min().orElse(0);
    for (int i = 0; required.size() > 1 && i < count; i++) {
      int position = i;
      ToDoubleFunction<SettingSummary> reached =
          each -> List.copyOf(each.requirements().values()).get(position).value();
      List<SettingSummary> ordered =
          required.stream().sorted(Comparator.comparingDouble(reached)).toList();
      Function<ToDoubleFunction<SettingSummary>, double[]> column =
          figure -> ordered.stream().mapToDouble(figure).toArray();
      String text = List.copyOf(required.get(0).requirements().keySet()).get(position);
      page.heading("Trade-off");
      page.figure(
          "The steeper the line, the more a stricter level costs",
          new Chart(
                  "value reached for " + text.replaceFirst("\\s*[<>]=?\\s*[-\\d.]+$", ""),
                  "objective")
              .line(
                  "",
                  column.apply(reached),
                  column.apply(each -> each.objective().value()),
                  column.apply(each -> each.objective().halfWidth())),
          "The tested objective of each problem's best setting, against the value that it"
              + " reached.");
    }
  }
}
