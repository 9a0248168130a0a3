package org.polgrad.app.report;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.moment.StandardDeviation;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.page.Chart;
import org.polgrad.app.page.HeatMap;
import org.polgrad.app.page.Page;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.support.Text;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyInterpreter;
import org.polgrad.model.problem.Inputs;

/**
 * Draws each decision over the one or two inputs that move it most, with the others held at a
 * typical state.
 */
final class PolicyPictures {
  private static final int MOST_DECISIONS = 4;
  private static final int TRIALS = 24;
  private static final int MOST_INPUTS_TRIED = 64;
  private static final int CURVE_POINTS = 120;
  private static final int MAP_POINTS = 40;
  private static final int MOST_WHOLE_POINTS = 170;
  private static final int MANY_CELLS = 400;

  /** An input that moves a decision less than this share of what the first does is not drawn. */
  private static final double NEGLIGIBLE = 0.02;

  /** A known optimal policy. It gives NaN where it has no decision. */
  record Optimum(String name, Inputs.Rule rule) {}

  private final FrozenPolicy policy;
  private final List<FrozenPolicy.Cell> cells;
  private final PolicyInterpreter interpreter;
  private final double[][] visited;
  private final double[] typical;
  private final @Nullable Optimum optimum;

  /** The decisions in each visited state. */
  private final List<double[]> made;

  /** A policy of many items is slow to run, and gets coarser grids. */
  private final int coarseness;

  /** Takes, for each of the policy's cells, its values on test paths. */
  PolicyPictures(FrozenPolicy policy, double[][] visited, @Nullable Optimum optimum) {
    this.policy = policy;
    this.cells = policy.cells();
    this.interpreter = new PolicyInterpreter(policy);
    this.visited = visited;
    this.optimum = optimum;
    this.typical = visited.length == 0 ? new double[0] : point(mostCentral());
    made =
        IntStream.range(0, visited.length == 0 ? 1 : visited[0].length)
            .mapToObj(i -> decide(point(i)))
            .toList();
    coarseness = cells.size() > MANY_CELLS ? 2 : 1;
  }

  void addTo(Page page) {
    int at = 0;
    int drawn = 0;
    for (FrozenPolicy.Output output : policy.outputs()) {
      int size = output.node().size();
      int first = at;
      int shown =
          size > LimitsReport.FEW_ELEMENTS
              ? 1
              : Math.max(1, MOST_DECISIONS / policy.outputs().size());
      List<Integer> largest =
          IntStream.range(0, size)
              .boxed()
              .sorted(Comparator.comparingDouble(i -> -activity(first + i)))
              .limit(Math.min(shown, MOST_DECISIONS - drawn))
              .sorted()
              .toList();
      largest.forEach(element -> draw(page, output, element, first + element));
      drawn += largest.size();
      at += size;
    }
    if (drawn < at) {
      page.paragraph(Text.format("Of the %,d elements of the decisions, these vary the most.", at));
    }
  }

  private double[] decisions(int position) {
    return made.stream().mapToDouble(decision -> decision[position]).toArray();
  }

  private double activity(int position) {
    return new StandardDeviation()
        .evaluate(Arrays.stream(decisions(position)).filter(Double::isFinite).toArray());
  }

  private void draw(Page page, FrozenPolicy.Output output, int element, int position) {
    String name = output.column(element);
    ToDoubleFunction<double[]> own = point -> decide(point)[position];
    List<ToDoubleFunction<double[]>> rules = new ArrayList<>(List.of(own));
    if (optimum != null) {
      rules.add(point -> decideOptimally(point)[position]);
    }
    String other = optimum == null ? "" : optimum.name();
    double[] effects = new double[cells.size()];
    candidates(output, element).forEach(cell -> effects[cell] = effect(own, cell));
    double strongest = Arrays.stream(effects).max().orElse(0);
    Predicate<Integer> isTime = cell -> cells.get(cell).input().role() == FrozenPolicy.Role.TIME;
    List<Integer> axes =
        IntStream.range(0, effects.length)
            .filter(cell -> effects[cell] > NEGLIGIBLE * strongest)
            .boxed()
            .sorted(Comparator.comparingDouble(cell -> -effects[cell]))
            .limit(2)
            .sorted(Comparator.comparingInt(cell -> isTime.test(cell) ? -1 : cell))
            .toList();
    if (axes.isEmpty()) {
      page.paragraph(
          name
              + " is "
              + describe(output, own.applyAsDouble(typical))
              + (cells.isEmpty() ? "." : " in a typical state, and no single input changes that."));
      return;
    }
    String across = label(axes.get(0));
    double[] xs = grid(axes.get(0), axes.size() == 1 ? CURVE_POINTS : MAP_POINTS);
    if (axes.size() == 1) {
      Chart chart =
          new Chart(across, name).line("policy", xs, along(own, typical, axes.get(0), xs));
      if (rules.size() > 1) {
        chart.dashed(other, xs, along(rules.get(1), typical, axes.get(0), xs));
      }
      page.figure(
          title(output, name, own, axes),
          chart.dots(visited[axes.get(0)], decisions(position)),
          name
              + " by "
              + across
              + held(axes)
              + RunReport.legend(output.choices())
              + " Dots are decisions on the test paths.");
      return;
    }
    double[] ys = grid(axes.get(1), MAP_POINTS);
    List<double[][]> maps =
        rules.stream()
            .map(
                rule ->
                    Arrays.stream(ys)
                        .mapToObj(y -> along(rule, with(typical, axes.get(1), y), axes.get(0), xs))
                        .toArray(double[][]::new))
            .toList();
    double[] range =
        maps.stream().flatMap(Arrays::stream).flatMapToDouble(Arrays::stream).toArray();
    for (int i = 0; i < maps.size(); i++) {
      double[][] map = maps.get(i);
      boolean gaps = Stream.of(map).flatMapToDouble(Arrays::stream).anyMatch(Double::isNaN);
      String theirs =
          "'"
              + other
              + "', in the same states."
              + (gaps ? " Its solver never came to the white ones." : "");
      double[][] met = {visited[axes.get(0)], visited[axes.get(1)]};
      page.figure(
          i == 0 ? title(output, name, own, axes) : "The optimum, to compare where the dots are",
          new HeatMap(across, xs, label(axes.get(1)), ys, map, range, output.choices(), met),
          name
              + " under "
              + (i == 0
                  ? "the policy"
                      + held(axes)
                      + " Dots are states on the test paths; far from them the policy is untried."
                  : theirs));
    }
  }

  /** Says which way the decision moves with each input, among the states that occur. */
  private String title(
      FrozenPolicy.Output output,
      String name,
      ToDoubleFunction<double[]> rule,
      List<Integer> axes) {
    List<String> parts = new ArrayList<>();
    for (int cell : axes) {
      double[] values =
          Arrays.stream(along(rule, typical, cell, grid(cell, TRIALS)))
              .filter(Double::isFinite)
              .toArray();
      double travel =
          IntStream.range(1, values.length)
              .mapToDouble(i -> Math.abs(values[i] - values[i - 1]))
              .sum();
      double net = travel == 0 ? 0 : (values[values.length - 1] - values[0]) / travel;
      String way =
          !output.choices().isEmpty() || Math.abs(net) < 0.7
              ? "changes with "
              : net > 0 ? "rises with " : "falls with ";
      parts.add(way + label(cell));
    }
    return name + " " + String.join(", and ", parts);
  }

  /**
   * With data, the state and the latest row say more to a reader than a row's number or one row of
   * the past.
   */
  private IntStream candidates(FrozenPolicy.Output output, int element) {
    IntPredicate telling =
        cell -> {
          FrozenPolicy.Input input = cells.get(cell).input();
          return input.role() == FrozenPolicy.Role.STATE
              || (input.role() == FrozenPolicy.Role.DATA
                  && cells.get(cell).element()
                      == Math.min(input.node().size() - 1, Math.max(0, -input.first())));
        };
    boolean onData = readsData();
    int size = output.node().size();
    // Among many items, those of the decision's own item tell the most.
    IntPredicate ofOtherItem =
        cell ->
            size > MOST_INPUTS_TRIED / 8
                && cells.get(cell).input().node().size() == size
                && cells.get(cell).element() != element;
    return IntStream.range(0, cells.size())
        .filter(
            cell ->
                cells.get(cell).read()
                    && !ofOtherItem.test(cell)
                    && (!onData || telling.test(cell)))
        .limit(MOST_INPUTS_TRIED);
  }

  /** The current row of data goes by its bare name. */
  private String label(int cell) {
    FrozenPolicy.Input input = cells.get(cell).input();
    return input.role() == FrozenPolicy.Role.DATA && input.first() + cells.get(cell).element() == 0
        ? input.name()
        : cells.get(cell).column();
  }

  private boolean readsData() {
    return cells.stream().anyMatch(cell -> cell.input().role() == FrozenPolicy.Role.DATA);
  }

  private static String describe(FrozenPolicy.Output output, double value) {
    return output.choices().isEmpty() || Double.isNaN(value)
        ? Text.number(value)
        : output.text(value);
  }

  private String held(List<Integer> axes) {
    List<String> rest =
        IntStream.range(0, cells.size())
            .filter(cell -> !axes.contains(cell) && cells.get(cell).read())
            .mapToObj(cell -> label(cell) + " = " + Text.number(typical[cell], 3))
            .toList();
    return rest.isEmpty()
        ? "."
        : rest.size() > 6
            ? ", with the other " + rest.size() + " inputs as in a typical period."
            : ", at " + Text.list(rest) + ".";
  }

  /** The mean change in a decision when one input takes the value that it has in another period. */
  private double effect(ToDoubleFunction<double[]> rule, int cell) {
    KeyedRandom random = new KeyedRandom(0);
    double[] grid = grid(cell, TRIALS);
    double[] changes = new double[TRIALS];
    for (int trial = 0; trial < TRIALS; trial++) {
      double[] point = point(random.nextInt(visited[cell].length));
      double[] moved = with(point, cell, grid[trial * grid.length / TRIALS]);
      changes[trial] = Math.abs(rule.applyAsDouble(point) - rule.applyAsDouble(moved));
    }
    return Arrays.stream(changes).filter(Double::isFinite).average().orElse(0);
  }

  private double[] grid(int cell, int points) {
    double[] sorted = Arrays.stream(visited[cell]).sorted().toArray();
    boolean whole = Arrays.stream(sorted).allMatch(value -> value == Math.rint(value));
    // A few spikes would squeeze all else into a corner.
    int cut = whole ? 0 : sorted.length / 200;
    double width = sorted[sorted.length - 1 - cut] - sorted[cut];
    double step =
        width == 0
            ? 1
            : whole
                ? Math.ceil(width / (coarseness > 1 ? points / 2.0 : MOST_WHOLE_POINTS))
                : width * coarseness / (points - 1);
    return IntStream.rangeClosed(0, (int) (width / step + 1e-9))
        .mapToDouble(i -> sorted[cut] + i * step)
        .toArray();
  }

  private static double[] along(
      ToDoubleFunction<double[]> rule, double[] point, int cell, double[] values) {
    return Arrays.stream(values)
        .map(value -> rule.applyAsDouble(with(point, cell, value)))
        .toArray();
  }

  private static double[] with(double[] point, int cell, double value) {
    double[] changed = point.clone();
    changed[cell] = value;
    return changed;
  }

  private double[] point(int number) {
    double[] point = new double[visited.length];
    Arrays.setAll(point, cell -> visited[cell][number]);
    return point;
  }

  /** A state that was really visited, since the means of the inputs may not be one. */
  private int mostCentral() {
    double[] distances = new double[visited[0].length];
    for (double[] values : visited) {
      DoubleSummaryStatistics range = Arrays.stream(values).summaryStatistics();
      double width = range.getMax() - range.getMin() + Double.MIN_NORMAL;
      Arrays.setAll(
          distances, i -> distances[i] + Math.abs(values[i] - range.getAverage()) / width);
    }
    int best = 0;
    for (int i = 0; i < distances.length; i++) {
      best = distances[i] < distances[best] ? i : best;
    }
    return best;
  }

  private double[] decide(double[] point) {
    double[] decision =
        new double[policy.outputs().stream().mapToInt(output -> output.node().size()).sum()];
    interpreter.read(point);
    if (interpreter.decide() == null) {
      interpreter.write(decision);
    } else {
      Arrays.fill(decision, Double.NaN);
    }
    return decision;
  }

  /** The cells start with the whole state, and any time comes later. */
  private double[] decideOptimally(double[] point) {
    int states =
        (int) cells.stream().filter(cell -> cell.input().role() == FrozenPolicy.Role.STATE).count();
    int time =
        IntStream.range(states, point.length)
            .filter(i -> cells.get(i).input().role() == FrozenPolicy.Role.TIME)
            .map(i -> (int) point[i])
            .findFirst()
            .orElse(0);
    return requireNonNull(optimum).rule().decide(Arrays.copyOf(point, states), time);
  }
}
