package org.polgrad.table;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/**
 * Lines up the rows of a further file with those of the main one: by time, by series, or by both.
 */
public final class Join {
  /** Months, and so their median, differ in length by less than this share. */
  private static final double SAME_STEP = 0.12;

  private final Records main;
  private final Records other;

  public Join(Records main, Records other, List<String> notes) {
    this.main = main;
    this.other = other;
    Place place = other.spec().place();
    if (other.spec().isPanel() && other.keys().get(0).size() != main.keys().get(0).size()) {
      throw place.error(
          "its series are named by other columns than those of " + main.file(),
          "Maybe give both the same 'series', or leave it out here to join on time alone.");
    }
    if (isPerSeries()) {
      if (other.rows() > other.keys().size() || !other.spec().isPanel()) {
        throw place.error(
            "nothing says how its rows line up with those of " + main.file(),
            "Maybe give both a 'time', or join on 'series' with one row for each.");
      }
      return;
    }
    if (!hasTimes(main) || (main.times().local() == null) != (other.times().local() == null)) {
      throw place.error(
          "it is joined on time, but " + main.file() + " has no times of the same kind",
          "Maybe give both a 'time'.");
    }
    double step = main.times().usualStep();
    double own = other.times().usualStep();
    if (Math.abs(step - own) > SAME_STEP * step) {
      throw place.error(
          Text.format(
              "the steps do not match: this file has a row every %s, and %s every %s",
              other.times().describeStep(own), main.file(), main.times().describeStep(step)),
          "Maybe add up or repeat the rows of one, to bring both to the same step.");
    }
    if (Arrays.stream(other.times().steps()).filter(each -> each == 0 || each < -3600).count()
        > TimeOrder.MOST_REPEATS * other.rows()) {
      throw place.error(
          "its times repeat or are out of order",
          "Maybe it holds several series, and needs 'series' or 'where'.");
    }
    if (main.times().zoned() != other.times().zoned()) {
      notes.add(
          other.file()
              + ": only one of the joined files states its time zone, so their clocks were matched"
              + " as they are written");
    }
  }

  private static boolean hasTimes(Records records) {
    return records.spec().time() != null || records.spec().isWide();
  }

  /** Whether the other file has no time, and so holds values that are fixed for a series. */
  public boolean isPerSeries() {
    return !hasTimes(other);
  }

  /** The times of one of the two files, on the clock that they share. */
  public double[] clock(Records records) {
    return main.times().zoned() == other.times().zoned()
        ? records.times().instants()
        : requireNonNull(records.times().local());
  }

  /** For each series of the main file, the other's; −1 if it has none. */
  public int[] partners() {
    Map<List<String>, Integer> numbers = new HashMap<>();
    other.keys().forEach(key -> numbers.put(key, numbers.size()));
    return main.keys().stream()
        .mapToInt(key -> other.spec().isPanel() ? numbers.getOrDefault(key, -1) : 0)
        .toArray();
  }

  /** The other file's columns on the main one's rows, with NaN where it has no row. */
  public double[][] columns() {
    int[] rows = new int[main.rows()];
    Arrays.fill(rows, -1);
    int[] starts = main.starts();
    int[] otherStarts = other.starts();
    int[] partners = partners();
    for (int series = 0; series < partners.length; series++) {
      int partner = partners[series];
      if (partner >= 0 && isPerSeries()) {
        Arrays.fill(rows, starts[series], starts[series + 1], otherStarts[partner]);
      } else if (partner >= 0) {
        match(
            inOrder(main, starts[series], starts[series + 1]),
            inOrder(other, otherStarts[partner], otherStarts[partner + 1]),
            rows);
      }
    }
    if (Arrays.stream(rows).allMatch(row -> row < 0)) {
      String firsts = "It starts at %s, and that file at %s.";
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

  private int[] inOrder(Records records, int from, int to) {
    double[] clock = clock(records);
    return Arrays.stream(
            TimeOrder.sorted(
                to - from, Comparator.comparingDouble(i -> clock[records.when()[from + i]])))
        .map(i -> from + i)
        .toArray();
  }

  /** Where a clock change repeats a time in both files, the first goes with the first. */
  private void match(int[] own, int[] others, int[] rows) {
    IntToDoubleFunction time =
        at ->
            at < others.length ? clock(other)[other.when()[others[at]]] : Double.POSITIVE_INFINITY;
    int at = 0;
    for (int row : own) {
      double wanted = clock(main)[main.when()[row]];
      while (time.applyAsDouble(at) < wanted) {
        at++;
      }
      if (time.applyAsDouble(at) == wanted) {
        rows[row] = others[at];
        at += time.applyAsDouble(at + 1) == wanted ? 1 : 0;
      }
    }
  }
}
