package org.polgrad.app.report;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.recorded;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sum;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.app.page.Chart;
import org.polgrad.app.page.Page;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Engine;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Choices;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.RecordedPaths;
import org.polgrad.simulate.paths.EvaluationPaths;

/** Charts of decisions, costs, data and states along some of the test's paths. */
final class PathCharts {
  private static final int SHOWN_PERIODS = 168;
  private static final int MOST_RECORDED_PERIODS = 1024;
  private static final int RECORDED_PATHS = 128;
  private static final int MOST_CHARTS = 8;

  /** A band needs at least this many paths that have not stopped. */
  private static final int LEAST_PATHS = 20;

  /**
   * One chart's lines.
   *
   * @param keys what each element of the value is called; a lone one needs no name
   * @param choices what the values stand for, if they are the indices of named choices
   */
  private record Lines(
      String name, Node value, List<String> keys, String caption, List<String> choices) {
    Lines(String name, Node value, List<String> keys, String caption) {
      this(name, value, keys, caption, List.of());
    }
  }

  private final List<Lines> panels;
  private final Node clock;
  private final String clockName;
  private final int paths;

  /** The first periods, which a long-run average does not count, and which would dwarf the rest. */
  private final int skipped;

  private final RecordedPaths recorded;
  private final int[] byLength;

  PathCharts(Problem problem, Controller policy, EvaluationPaths plan, Engine engine) {
    List<Lines> all = new ArrayList<>();
    problem.decisions().forEach(decision -> all.add(panel(decision)));
    all.add(
        panel(
            (problem.maximise() ? "reward" : "cost") + " per period",
            Value.scalar(mul(problem.cost(), problem.sign()))));
    problem.data().spec().columns().stream()
        .limit(2)
        .forEach(
            column -> all.add(panel(column.name(), Value.scalar(recorded(column.name(), 0, 1)))));
    problem.states().forEach(state -> all.add(panel(state.name(), state.value())));
    panels = all.stream().filter(panel -> panel.value().size() > 0).limit(MOST_CHARTS).toList();
    clock = problem.period();
    clockName = plan.source().canRedraw() || plan.source().isUneven() ? "period" : "row";
    paths =
        Math.min(plan.paths(), Math.max(RECORDED_PATHS / 4, RECORDED_PATHS / problem.breadth()));
    int periods =
        Math.min(plan.periods(), problem.canStop() ? MOST_RECORDED_PERIODS : SHOWN_PERIODS);
    skipped = Math.min(plan.warmup(), SHOWN_PERIODS / 2);
    List<Node> probes = Stream.concat(Stream.of(clock), panels.stream().map(Lines::value)).toList();
    recorded =
        new RecordedPaths(
            ClosedLoop.along(plan, problem, policy, false),
            plan.someStart(),
            probes,
            paths,
            skipped + periods,
            plan.key(),
            engine);
    byLength =
        IntStream.range(0, paths)
            .boxed()
            .sorted(Comparator.comparingInt(this::length))
            .mapToInt(path -> path)
            .toArray();
  }

  private static Lines panel(String name, Value value) {
    if (value.size() > LimitsReport.FEW_ELEMENTS) {
      return new Lines(
          "total " + name,
          sum(value.node()),
          List.of(""),
          Text.format("The sum of its %,d elements.", value.size()));
    }
    List<String> keys =
        IntStream.range(0, value.size())
            .mapToObj(i -> value.size() == 1 ? "" : value.element(name, i))
            .toList();
    return new Lines(name, value.node(), keys, "");
  }

  /** Many heads are counted by their choices. */
  private static Lines panel(Decision decision) {
    Choices choices = decision.choices();
    int heads = decision.size();
    if (choices == null || heads <= LimitsReport.FEW_ELEMENTS) {
      Lines plain = panel(decision.name(), decision.value());
      String legend = RunReport.legend(decision.choiceNames());
      return legend.isEmpty()
          ? plain
          : new Lines(plain.name(), plain.value(), plain.keys(), legend, decision.choiceNames());
    }
    Node chosen = choices.indicate(decision.input());
    List<String> shown = choices.names().stream().limit(MOST_CHARTS).toList();
    return new Lines(
        "count of " + decision.name(),
        concat(
            IntStream.range(0, shown.size())
                .mapToObj(i -> sum(slice(chosen, i * heads, heads)))
                .toList()),
        shown,
        Text.format("How many of its %,d elements take each choice.", heads));
  }

  private int length(int path) {
    return Math.max(0, recorded.length(path) - skipped);
  }

  private double[] series(Node value, int element, int path) {
    return Arrays.stream(recorded.series(value, element, path)).skip(skipped).toArray();
  }

  void addTo(Page page) {
    boolean banded = addBands(page);
    int path = byLength[paths / 2];
    if (length(path) < 2) {
      return;
    }
    if (banded) {
      page.folded("A sample path", () -> addSamplePath(page, path));
    } else {
      page.heading("A sample path");
      addSamplePath(page, path);
    }
  }

  private void addSamplePath(Page page, int path) {
    int length = Math.min(SHOWN_PERIODS, length(path));
    double[] times = Arrays.copyOf(series(clock, 0, path), length);
    for (Lines panel : panels) {
      Chart chart = new Chart(clockName, panel.name()).flat();
      DoubleSummaryStatistics range = new DoubleSummaryStatistics();
      for (int i = 0; i < panel.keys().size(); i++) {
        double[] values = Arrays.copyOf(series(panel.value(), i, path), length);
        chart.line(panel.keys().get(i), times, values);
        Arrays.stream(values).forEach(range);
      }
      page.figure(title(panel, "moves", range.getMin(), range.getMax()), chart, panel.caption());
    }
  }

  private static String title(Lines panel, String verb, double low, double high) {
    return Text.number(low, 3).equals(Text.number(high, 3))
        ? panel.name() + " stays near " + Text.number(low, 3)
        : Text.format(
            "%s %s between %s and %s",
            panel.name(), verb, Text.number(low, 3), Text.number(high, 3));
  }

  /** Nothing is added if the paths are too few, or all alike. */
  private boolean addBands(Page page) {
    int length =
        paths < LEAST_PATHS ? 0 : Math.min(SHOWN_PERIODS, length(byLength[paths - LEAST_PATHS]));
    BiPredicate<Node, Integer> likeFirst =
        (value, path) -> Arrays.equals(series(value, 0, 0), series(value, 0, path));
    if (length < 2
        || panels.stream()
            .allMatch(
                panel ->
                    IntStream.range(0, paths).allMatch(i -> likeFirst.test(panel.value(), i)))) {
      return false;
    }
    page.heading("Over many paths");
    page.paragraph(
        Text.format(
            "In each period, the median of %d paths and the band from their 10%% to their 90%%"
                + " quantile. A path that has stopped is left out.",
            paths));
    double[] times = Arrays.copyOf(series(clock, 0, byLength[paths - 1]), length);
    for (Lines panel : panels) {
      if (panel.choices().isEmpty()) {
        addBand(page, panel, times);
      } else {
        addShares(page, panel, times);
      }
    }
    return true;
  }

  /** Named choices have no order, and so no median. */
  private void addShares(Page page, Lines panel, double[] times) {
    double[][] shares = new double[panel.choices().size()][times.length];
    int heads = panel.keys().size();
    for (int head = 0; head < heads; head++) {
      List<double[]> taken = byPeriod(panel, head, times.length);
      for (int period = 0; period < times.length; period++) {
        for (double choice : taken.get(period)) {
          shares[(int) choice][period] += 100.0 / heads / taken.get(period).length;
        }
      }
    }
    List<Integer> commonest =
        IntStream.range(0, shares.length)
            .boxed()
            .sorted(Comparator.comparingDouble(choice -> -Arrays.stream(shares[choice]).sum()))
            .limit(MOST_CHARTS)
            .toList();
    Chart chart = new Chart(clockName, "% of choices").flat();
    commonest.forEach(choice -> chart.line(panel.choices().get(choice), times, shares[choice]));
    page.figure(
        panel.name() + " is most often " + panel.choices().get(commonest.get(0)),
        chart,
        "In place of a band, how often each choice is taken.");
  }

  private void addBand(Page page, Lines panel, double[] times) {
    Chart chart = new Chart(clockName, panel.name()).flat();
    DoubleStream.Builder all = DoubleStream.builder();
    for (int i = 0; i < panel.keys().size(); i++) {
      List<double[]> sorted = byPeriod(panel, i, times.length);
      DoubleFunction<double[]> quantile =
          level ->
              sorted.stream()
                  .mapToDouble(values -> values[(int) (level * values.length)])
                  .toArray();
      chart.between(
          panel.keys().get(i),
          times,
          quantile.apply(0.5),
          quantile.apply(0.1),
          quantile.apply(0.9));
      sorted.stream().flatMapToDouble(Arrays::stream).forEach(all);
    }
    double[] values = all.build().sorted().toArray();
    page.figure(
        title(panel, "mostly lies", values[values.length / 10], values[values.length * 9 / 10]),
        chart,
        panel.caption());
  }

  /** For each period, the sorted values of the paths that have not stopped. */
  private List<double[]> byPeriod(Lines panel, int element, int length) {
    List<double[]> series =
        IntStream.range(0, paths).mapToObj(path -> series(panel.value(), element, path)).toList();
    return IntStream.range(0, length)
        .mapToObj(
            period ->
                series.stream()
                    .filter(each -> each.length > period)
                    .mapToDouble(each -> each[period])
                    .sorted()
                    .toArray())
        .toList();
  }
}
