package org.polgrad.app.report;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.app.page.Chart;
import org.polgrad.app.page.Page;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.Text;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.RecordedPaths;

/**
 * Charts of values along recorded paths.
 *
 * @param panels the values, by name
 * @param clock the recorded value of t
 */
record PathCharts(
    Problem problem,
    RecordedPaths recorded,
    int paths,
    Map<String, Node> panels,
    Node clock,
    String clockName) {
  static final int SHOWN_PERIODS = 168;
  private static final int MOST_SERIES = 4;
  private static final int MOST_PANELS = 8;

  /** A band needs at least this many paths that have not stopped. */
  private static final int LEAST_PATHS = 20;

  private int[] byLength() {
    return IntStream.range(0, paths)
        .boxed()
        .sorted(Comparator.comparingInt(recorded::length))
        .mapToInt(path -> path)
        .toArray();
  }

  void addSamplePath(Page page) {
    int path = byLength()[paths / 2];
    int length = Math.min(SHOWN_PERIODS, recorded.length(path));
    double[] times = Arrays.copyOf(recorded.series(clock, 0, path), length);
    page.heading("A sample path");
    addPanels(
        page,
        (chart, name, panel, element) ->
            chart.line(name, times, Arrays.copyOf(recorded.series(panel, element, path), length)));
  }

  /** Nothing is added if the paths are too few, or all alike. */
  void addBands(Page page) {
    int length =
        paths < LEAST_PATHS
            ? 0
            : Math.min(SHOWN_PERIODS, recorded.length(byLength()[paths - LEAST_PATHS]));
    BiPredicate<Node, Integer> likeFirst =
        (panel, path) ->
            Arrays.equals(recorded.series(panel, 0, 0), recorded.series(panel, 0, path));
    boolean alike =
        panels.values().stream()
            .allMatch(panel -> IntStream.range(0, paths).allMatch(i -> likeFirst.test(panel, i)));
    if (length < 2 || alike) {
      return;
    }
    page.heading("Over many paths");
    page.paragraph(
        Text.format(
            "In each period, the median of %d paths and the band from their 10%% to their 90%%"
                + " quantile. A path that has stopped is left out.",
            paths));
    double[] times = Arrays.copyOf(recorded.series(clock, 0, byLength()[paths - 1]), length);
    addPanels(
        page,
        (chart, name, panel, element) -> {
          List<double[]> series =
              IntStream.range(0, paths)
                  .mapToObj(path -> recorded.series(panel, element, path))
                  .toList();
          List<double[]> sorted = new ArrayList<>();
          for (int period : IntStream.range(0, length).toArray()) {
            Stream<double[]> alive = series.stream().filter(each -> each.length > period);
            sorted.add(alive.mapToDouble(each -> each[period]).sorted().toArray());
          }
          DoubleFunction<double[]> quantile =
              level ->
                  sorted.stream()
                      .mapToDouble(values -> values[(int) (level * values.length)])
                      .toArray();
          chart.between(name, times, quantile.apply(0.5), quantile.apply(0.1), quantile.apply(0.9));
        });
  }

  private interface Drawer {
    void draw(Chart chart, String name, Node panel, int element);
  }

  private void addPanels(Page page, Drawer drawer) {
    for (String name : panels.keySet().stream().limit(MOST_PANELS).toList()) {
      Node panel = requireNonNull(panels.get(name));
      int size = panel.size();
      int columns = problem.matrixColumns(panel);
      Chart chart = new Chart(clockName, name).flat();
      for (int i = 0; i < Math.min(size, MOST_SERIES); i++) {
        drawer.draw(chart, size == 1 ? "" : Value.element(name, i, columns), panel, i);
      }
      String caption =
          size > MOST_SERIES ? "The first " + MOST_SERIES + " of " + size + " elements." : "";
      for (Decision decision : problem.decisions()) {
        caption += decision.name().equals(name) ? RunReport.legend(decision.choiceNames()) : "";
      }
      page.figure(chart, caption);
    }
  }
}
