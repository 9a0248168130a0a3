package org.polgrad.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.DoublePredicate;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/**
 * Puts records in order, by series and then by time, and reports on the steps between their times.
 */
public final class TimeOrder {
  /** A step this much longer than the usual one is a gap. Months differ by less. */
  private static final double GAP = 1.5;

  /** Clock changes repeat far fewer rows than this share. */
  static final double MOST_REPEATS = 0.05;

  private TimeOrder() {}

  /**
   * The times of the result are its axis: one for each row of a single record, or all those of a
   * panel, in order.
   */
  static Records of(Records read, List<String> notes) {
    return read.spec().isPanel() ? panel(read, notes) : single(read, notes);
  }

  /**
   * A single record stays as it stands, or is turned round. Sorting would shuffle the hour that a
   * clock change repeats.
   */
  private static Records single(Records read, List<String> notes) {
    int rows = read.rows();
    boolean reversed =
        Arrays.stream(read.times().select(read.when()).steps()).map(Math::signum).sum() < 0;
    if (reversed) {
      notes.add(read.file() + ": the newest row comes first, so the rows were turned round");
    }
    return renumbered(
        reversed
            ? read.select(IntStream.range(0, rows).map(row -> rows - 1 - row).toArray())
            : read);
  }

  /** A single record with a time for each of its rows. */
  static Records renumbered(Records records) {
    return records.on(
        records.times().select(records.when()), IntStream.range(0, records.rows()).toArray());
  }

  private static Records panel(Records read, List<String> notes) {
    double[] instants = read.times().instants();
    int[] byTime = sorted(instants.length, Comparator.comparingDouble(i -> instants[i]));
    int[] ranks = new int[instants.length];
    List<Integer> axis = new ArrayList<>();
    for (int index : byTime) {
      if (axis.isEmpty() || instants[axis.get(axis.size() - 1)] < instants[index]) {
        axis.add(index);
      }
      ranks[index] = axis.size() - 1;
    }
    Records named =
        read.named(
                sorted(
                    read.keys().size(),
                    Comparator.comparing(i -> Records.name(read.keys().get(i)))))
            .on(
                read.times().select(axis.stream().mapToInt(i -> i).toArray()),
                Records.pick(ranks, read.when()));
    int[] rows =
        stably(
            stably(IntStream.range(0, read.rows()).toArray(), named.when(), axis.size()),
            named.series(),
            named.keys().size());
    Records ordered =
        IntStream.range(0, rows.length).allMatch(row -> rows[row] == row)
            ? named
            : named.select(rows);
    IntPredicate sameTime = row -> ordered.when()[row] == ordered.when()[row - 1];
    IntPredicate sameSeries = row -> ordered.series()[row] == ordered.series()[row - 1];
    int[] repeats = IntStream.range(1, rows.length).filter(sameSeries.and(sameTime)).toArray();
    if (repeats.length > 0) {
      int row = repeats[0];
      Place place = new Place(read.file(), ordered.lines()[row], "");
      String cause =
          "the series "
              + Text.quote(Records.name(ordered.keys().get(ordered.series()[row])))
              + " has a second row for "
              + ordered.times().describe(ordered.when()[row]);
      if (repeats.length > MOST_REPEATS * rows.length
          || ordered.times().local() == null
          || ordered.times().usualStep() > 3600) {
        throw place.error(
            cause,
            "Maybe 'series' or 'time' needs one more column, or such rows must be added up first.");
      }
      notes.add(
          place + ": " + cause + ", as when clocks change. Each row still counts as one period");
    }
    return ordered;
  }

  public static int[] sorted(int count, Comparator<Integer> order) {
    return IntStream.range(0, count).boxed().sorted(order).mapToInt(i -> i).toArray();
  }

  /** A counting sort of rows by a small key. */
  private static int[] stably(int[] rows, int[] keys, int count) {
    int[] next = new int[count + 1];
    Arrays.stream(rows).forEach(row -> next[keys[row] + 1]++);
    Arrays.parallelPrefix(next, Integer::sum);
    int[] sorted = new int[rows.length];
    Arrays.stream(rows).forEach(row -> sorted[next[keys[row]]++] = row);
    return sorted;
  }

  static void review(Records records, List<String> notes) {
    if (records.spec().time() == null) {
      return;
    }
    double[] steps = records.times().steps();
    double usual = records.times().usualStep();
    BiConsumer<DoublePredicate, String> report =
        (odd, what) -> {
          int[] found = IntStream.range(0, steps.length).filter(i -> odd.test(steps[i])).toArray();
          if (found.length > 0) {
            int row =
                IntStream.range(0, records.rows())
                    .filter(i -> records.when()[i] > found[0])
                    .findFirst()
                    .orElse(0);
            String more =
                found.length > 1 ? ", here and in " + (found.length - 1) + " more place(s)" : "";
            notes.add(
                records.file()
                    + ":"
                    + records.lines()[row]
                    + ": "
                    + what
                    + more
                    + ". Each row still counts as one period");
          }
        };
    double[] sorted = Arrays.stream(records.times().instants()).sorted().toArray();
    boolean stacked =
        IntStream.range(1, sorted.length).filter(i -> sorted[i] == sorted[i - 1]).count()
            > sorted.length / 4;
    String cause =
        stacked
            ? ", as when a file holds several series and 'series' or 'where' is missing"
            : ", as when clocks change or rows are out of order";
    report.accept(
        step -> step > GAP * usual,
        "the time has a gap longer than the usual step of " + records.times().describeStep(usual));
    report.accept(step -> step == 0, "the time repeats" + cause);
    report.accept(step -> step < 0, "the time steps back" + cause);
  }
}
