package org.polgrad.table.assemble;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Picks;
import org.polgrad.core.support.Text;
import org.polgrad.table.time.Spacing;
import org.polgrad.table.time.Step;
import org.polgrad.table.time.TimeReading;
import org.polgrad.table.time.Times;
import org.polgrad.table.time.Timestamps;

/**
 * Lines up the rows of a further file with those of the main one: by time, by series, or by both. A
 * value of a longer period holds over the shorter ones within it.
 */
public final class Join {
  /** Steps of four weeks and of a month differ by less than this share. */
  static final double SAME_STEP = 0.12;

  private final Records main;
  private final Records other;
  private final int[] otherStarts;
  private final int[] partners;
  private final @Nullable HeldPeriods held;
  private Function<Times, double[]> clock;

  public Join(Records main, Records other, List<String> notes) {
    this.main = main;
    this.other = other;
    requireAlike();
    otherStarts = other.starts();
    Map<List<String>, Integer> numbers = new HashMap<>();
    other.keys().forEach(key -> numbers.put(key, numbers.size()));
    partners =
        main.keys().stream()
            .mapToInt(key -> other.spec().isPanel() ? numbers.getOrDefault(key, -1) : 0)
            .toArray();
    boolean zonesAgree = main.times().zoned() == other.times().zoned();
    clock = zonesAgree ? Times::instants : Times::clock;
    if (!isPerSeries()) {
      requireNoFiner();
    }
    held = !isPerSeries() && isCoarser() ? new HeldPeriods(other.times(), zonesAgree) : null;
    if (isPerSeries()) {
      return;
    }
    if (!zonesAgree) {
      notes.add(
          other.file()
              + ": only one of the joined files states its time zone, so their clocks were matched"
              + " as they are written");
    }
    if (held == null) {
      matchByDateIfBetter(notes);
    } else {
      reviewHolding(notes);
    }
  }

  private void requireAlike() {
    FileSpec spec = other.spec();
    if (spec.isPanel() && other.keys().get(0).size() != main.keys().get(0).size()) {
      throw spec.error(
          "its series are named by other columns than those of " + main.file(),
          "Maybe give both the same 'series', or leave it out here to join on time alone.");
    }
    if (isPerSeries()) {
      if (other.rows() > other.keys().size() || !spec.isPanel()) {
        throw spec.error(
            "nothing says how its rows line up with those of " + main.file(),
            "Maybe give both a 'time', or join on 'series' with one row for each.");
      }
      return;
    }
    if (!main.hasTimes() || main.times().isDated() != other.times().isDated()) {
      throw spec.error(
          "it is joined on time, but " + main.file() + " has no times of the same kind",
          "Maybe give both a 'time'.");
    }
    if (Stream.of(main, other)
            .anyMatch(
                each -> each.times().reading().numbering() == TimeReading.Numbering.BY_POSITION)
        && !shareHeaders()) {
      throw spec.error(
          "periods that stand in columns are joined by their headers, and these are neither dates"
              + " nor rising numbers, nor the same in both files",
          "Maybe name them like 2024-01-31 or W7.");
    }
    Spacing spacing = new Spacing(other.times(), other.times().step());
    if (spacing.repeats.getCount() + spacing.backward.getCount()
        > Math.max(1, TimeOrder.MOST_REPEATS * other.rows())) {
      throw spec.error(
          "its times repeat or are out of order",
          "Maybe it holds several series, and needs 'series' or 'where', or its columns need a"
              + " 'combine'.");
    }
  }

  private boolean shareHeaders() {
    List<String> own = RowTimes.spread(main.cells().headers());
    List<String> others = RowTimes.spread(other.cells().headers());
    int common = Math.min(own.size(), others.size());
    return main.spec().isWide()
        && other.spec().isWide()
        && own.subList(0, common).equals(others.subList(0, common));
  }

  private boolean isCoarser() {
    Step step = main.times().step();
    return step.isKnown() && other.times().step().length() > (1 + SAME_STEP) * step.length();
  }

  /** Rows that come more often than those of the main file would be lost. */
  private void requireNoFiner() {
    Step step = main.times().step();
    Step own = other.times().step();
    if (step.isKnown() && own.isKnown() && own.length() < (1 - SAME_STEP) * step.length()) {
      throw other
          .spec()
          .error(
              Text.format(
                  "the steps do not match: this file has a row every %s, and %s every %s",
                  own, main.file(), step),
              "Maybe give each of its columns a 'combine', such as sum or mean.");
    }
  }

  /** Two files may stamp a day at different hours, or a month at its start and its end. */
  private void matchByDateIfBetter(List<String> notes) {
    Step step = main.times().step();
    if (step.unit() != Step.Unit.MONTH && step.length() != Timestamps.DAY) {
      return;
    }
    Step period = step.unit() == Step.Unit.MONTH ? step : Step.ONE_DAY;
    Function<Times, double[]> dates = times -> times.startsOf(period).clock();
    if (main.times().isDated() && matches(dates) > matches(clock)) {
      clock = dates;
      notes.add(
          Text.format(
              "%s: its times differ from those of %s, and were matched by the period of %s in which"
                  + " they are written",
              other.file(), main.file(), period));
    }
  }

  private long matches(Function<Times, double[]> by) {
    double[] sorted = Arrays.stream(by.apply(other.times())).sorted().toArray();
    return Arrays.stream(by.apply(main.times()))
        .filter(time -> Arrays.binarySearch(sorted, time) >= 0)
        .count();
  }

  private void reviewHolding(List<String> notes) {
    if (other.spec().missing() == FileSpec.Missing.ZERO && other.spec().every() == null) {
      notes.add(
          Text.format(
              "%s: each value holds for %s.%s",
              other.file(),
              other.times().step(),
              other
                  .spec()
                  .layout()
                  .advice(
                      "If the periods between its rows have 0 instead, set '%s.every' to "
                          + main.times().step()
                          + ".")));
    }
    for (FileSpec.Column column : other.spec().columns()) {
      if (column.known() < 0 && column.knownWhen() == null) {
        notes.add(
            Text.format(
                "%s: each value of '%s' holds for %s, so a policy sees it %d period(s) of %s after"
                    + " it begins. If it is known by then, state 'known: 0'; if not, a lower"
                    + " number",
                column.place(),
                column.name(),
                other.times().step(),
                -column.known(),
                main.times().step()));
      }
    }
  }

  /** Whether the other file has no time, and so holds values that are fixed for a series. */
  public boolean isPerSeries() {
    return !other.hasTimes();
  }

  /** Whether its values hold over several periods. */
  public boolean holds() {
    return held != null;
  }

  /** The times of one of the two files, on the clock that they share. */
  public double[] clock(Records records) {
    return clock.apply(records.times());
  }

  /** For each series of the main file, the other's; −1 if it has none. */
  public int[] partners() {
    return partners;
  }

  /** The row whose longer period holds one of these times, for a series of the main file; or −1. */
  public int heldRow(int series, Times times, int index) {
    int partner = partners[series];
    int period = requireNonNull(held).holding(times, index);
    return partner < 0 || period < 0
        ? -1
        : Math.max(
            -1,
            Arrays.binarySearch(
                other.when(), otherStarts[partner], otherStarts[partner + 1], period));
  }

  /** The other file's columns on the main one's rows, with NaN where it has no row. */
  public double[][] columns() {
    int[] rows = new int[main.rows()];
    Arrays.fill(rows, -1);
    int[] starts = main.starts();
    double[] own = clock(main);
    double[] others = clock(other);
    for (int series = 0; series < partners.length; series++) {
      int partner = partners[series];
      if (partner >= 0 && isPerSeries()) {
        Arrays.fill(rows, starts[series], starts[series + 1], otherStarts[partner]);
      } else if (holds()) {
        for (int row = starts[series]; row < starts[series + 1]; row++) {
          rows[row] = heldRow(series, main.times(), main.when()[row]);
        }
      } else if (partner >= 0) {
        match(
            Timed.of(main, own, starts[series], starts[series + 1]),
            Timed.of(other, others, otherStarts[partner], otherStarts[partner + 1]),
            rows);
      }
    }
    if (Arrays.stream(rows).allMatch(row -> row < 0)) {
      String firsts =
          "It starts at %s, and that file at %s. If their periods start on different days, give"
              + " both the same 'every'.";
      throw other
          .spec()
          .error(
              "none of its rows has the time and the series of a row of " + main.file(),
              isPerSeries()
                  ? "Maybe the names are spelt differently."
                  : Text.format(firsts, other.times().describe(0), main.times().describe(0)));
    }
    UnaryOperator<double[]> lined =
        column -> Arrays.stream(rows).mapToDouble(i -> i < 0 ? Double.NaN : column[i]).toArray();
    return Stream.of(other.values()).map(lined).toArray(double[][]::new);
  }

  /** The rows of one series in the order of a clock, and their times by it. */
  private record Timed(int[] rows, double[] times) {
    static Timed of(Records records, double[] clock, int from, int to) {
      double[] times = Picks.of(clock, Arrays.copyOfRange(records.when(), from, to));
      int[] order =
          IntStream.range(1, times.length).allMatch(i -> times[i] >= times[i - 1])
              ? Picks.all(times.length)
              : TimeOrder.sorted(times.length, Comparator.comparingDouble(i -> times[i]));
      return new Timed(Arrays.stream(order).map(i -> from + i).toArray(), Picks.of(times, order));
    }

    double time(int at) {
      return at < times.length ? times[at] : Double.POSITIVE_INFINITY;
    }
  }

  /** Where a clock change repeats a time in both files, the first goes with the first. */
  private static void match(Timed own, Timed others, int[] rows) {
    int at = 0;
    for (int i = 0; i < own.rows().length; i++) {
      double wanted = own.time(i);
      while (others.time(at) < wanted) {
        at++;
      }
      if (others.time(at) == wanted) {
        rows[own.rows()[i]] = others.rows()[at];
        at += others.time(at + 1) == wanted ? 1 : 0;
      }
    }
  }
}
