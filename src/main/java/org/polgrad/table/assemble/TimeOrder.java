package org.polgrad.table.assemble;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.polgrad.core.support.DoubleColumn;
import org.polgrad.core.support.Picks;
import org.polgrad.table.time.ClockZone;
import org.polgrad.table.time.Step;
import org.polgrad.table.time.StepSearch;
import org.polgrad.table.time.Times;
import org.polgrad.table.time.Timestamps;

/** Puts records in order, by series and then by time. */
public final class TimeOrder {
  /** Clock changes and overlapping downloads repeat fewer rows than this share. */
  static final double MOST_REPEATS = 0.05;

  /** The distinct times in rising order, and the place among them of each time of some records. */
  record Axis(Times times, int[] ranks) {
    static Axis of(Times all) {
      double[] elapsed = all.elapsed();
      double[] distinct = distinct(elapsed);
      int[] ranks = new int[elapsed.length];
      int[] firsts = new int[distinct.length];
      double meanStep = (distinct[distinct.length - 1] - distinct[0]) / (distinct.length - 1);
      for (int i = elapsed.length - 1, rank = 0; i >= 0; i--) {
        if (distinct[rank] != elapsed[i]) {
          // On an even grid a time's place follows from its size.
          int guess = (int) Math.rint((elapsed[i] - distinct[0]) / meanStep);
          rank =
              rank > 0 && distinct[rank - 1] == elapsed[i]
                  ? rank - 1
                  : distinct[guess] == elapsed[i]
                      ? guess
                      : Arrays.binarySearch(distinct, elapsed[i] + 0.0);
        }
        ranks[i] = rank;
        firsts[rank] = i;
      }
      return new Axis(all.select(firsts), ranks);
    }

    private static double[] distinct(double[] times) {
      DoubleColumn changes = new DoubleColumn();
      for (int i = 0; i < times.length; i++) {
        if (i == 0 || times[i] != times[i - 1]) {
          changes.add(times[i] + 0.0);
        }
      }
      double[] sorted = changes.take();
      Arrays.sort(sorted);
      int count = 0;
      for (double time : sorted) {
        if (count == 0 || time != sorted[count - 1]) {
          sorted[count++] = time;
        }
      }
      return count == sorted.length ? sorted : Arrays.copyOf(sorted, count);
    }
  }

  private TimeOrder() {}

  /** One series, with a time for each row. Rows that no sorting would mend stay as they stand. */
  static Records single(Records read, List<String> notes) {
    int[] runs = read.times().runs();
    if (IntStream.range(1, runs.length)
        .allMatch(run -> read.times().distance(runs[run - 1]) >= 0)) {
      return read.withOwnTimes();
    }
    boolean turned = runsBackward(read);
    Records records = (turned ? reversed(read) : read).withOwnTimes();
    if (turned) {
      notes.add(read.file() + ": the newest row comes first, so the rows were turned round");
    }
    double[] elapsed = records.times().elapsed();
    int[] back = Picks.where(1, elapsed.length, i -> elapsed[i] < elapsed[i - 1]);
    if (back.length == 0 || followsTheClock(records.times(), back)) {
      return records;
    }
    Axis axis = Axis.of(records.times());
    if (records.rows() - axis.times().count() > Math.max(1, MOST_REPEATS * records.rows())) {
      return records;
    }
    notes.add(records.place(back[0]) + ": the rows are out of order, and were sorted by time");
    return sorted(records, axis).withOwnTimes();
  }

  /** With a newest-first file turned round, so that rows of one time keep their true order. */
  static Records forward(Records records) {
    return runsBackward(records) ? reversed(records) : records;
  }

  private static Records reversed(Records records) {
    return records.select(
        IntStream.range(0, records.rows()).map(row -> records.rows() - 1 - row).toArray());
  }

  private static boolean runsBackward(Records records) {
    double[] elapsed = records.times().elapsed();
    int[] when = records.when();
    int rises = 0;
    for (int row = 1; row < when.length; row++) {
      double distance = elapsed[when[row]] - elapsed[when[row - 1]];
      rises += (distance > 0 ? 1 : 0) - (distance < 0 ? 1 : 0);
    }
    return rises < 0;
  }

  /** Whether the time steps back only in how it is written. */
  private static boolean followsTheClock(Times times, int[] back) {
    double[] local = times.local();
    return local != null
        && (Arrays.stream(back).allMatch(i -> closesItsDay(local, i))
            || isTypicalYear(local, back));
  }

  /** Some meters date the midnight that ends a day with that day. */
  private static boolean closesItsDay(double[] local, int i) {
    return local[i] % Timestamps.DAY == 0
        && Times.day(local[i - 1]) == Times.day(local[i])
        && i > 1
        && local[i - 1] + (local[i - 1] - local[i - 2]) == local[i] + Timestamps.DAY;
  }

  /** A typical year of weather takes each month from another year. */
  private static boolean isTypicalYear(double[] local, int[] back) {
    IntToDoubleFunction inYear =
        i -> Times.calendar("dayofyear", local[i]) + Times.calendar("hour", local[i]) / 24;
    // A leap year counts one day more from March on.
    return local.length >= 365
        && Arrays.stream(back).allMatch(i -> local[i - 1] - local[i] > 300.0 * Timestamps.DAY)
        && IntStream.range(1, local.length - 1)
            .allMatch(i -> inYear.applyAsDouble(i) - inYear.applyAsDouble(i - 1) > -1);
  }

  /** By series and time. Rows of one time keep their order, and the times stay as they are. */
  static Records sorted(Records records, Axis axis) {
    int[] ranks = Picks.of(axis.ranks(), records.when());
    int[] series = records.series();
    boolean inOrder = true;
    boolean byTime = true;
    for (int row = 1; row < ranks.length; row++) {
      byTime &= ranks[row] >= ranks[row - 1];
      inOrder &=
          series[row] > series[row - 1]
              || (series[row] == series[row - 1] && ranks[row] >= ranks[row - 1]);
    }
    if (inOrder) {
      return records;
    }
    int[] rows = Picks.all(ranks.length);
    return records.select(
        stably(
            byTime ? rows : stably(rows, ranks, axis.times().count()),
            series,
            records.keys().size()));
  }

  /** The series in the order of their names, on one axis of all their times. */
  static Records onOneAxis(Records read) {
    Axis axis = Axis.of(read.times());
    Records named = byName(read).on(axis.times(), Picks.of(axis.ranks(), read.when()));
    return sorted(named, new Axis(axis.times(), Picks.all(axis.times().count())));
  }

  private static Records byName(Records read) {
    List<String> names = read.keys().stream().map(Records::name).toList();
    return read.named(sorted(names.size(), Comparator.comparing(names::get)));
  }

  /** Many series, none of which may have two rows for a time. */
  static Records panel(Records read, List<String> notes) {
    Records ordered =
        onOneAxis(
            areDaysInSeveralZones(read) ? read.on(read.times().startsOf(Step.ONE_DAY)) : read);
    int[] when = ordered.when();
    int[] series = ordered.series();
    int[] repeats =
        Picks.where(
            1, when.length, row -> when[row] == when[row - 1] && series[row] == series[row - 1]);
    if (repeats.length > 0) {
      int row = repeats[0];
      String cause =
          ordered.subject(row) + " has a second row for " + ordered.times().describe(when[row]);
      Step step = StepSearch.of(ordered.times());
      if (repeats.length > MOST_REPEATS * when.length
          || step.unit() != Step.Unit.SECOND
          || step.length() > 3600) {
        throw ordered
            .place(row)
            .error(
                cause,
                "Maybe 'series' or 'time' needs one more column. To add such rows up, give the"
                    + " column 'combine: sum'.");
      }
      notes.add(ordered.place(row) + ": " + cause + ". Each row still counts as one period");
    }
    return ordered;
  }

  /** Whether each series has its rows at one time of its own day, as closing prices do. */
  private static boolean areDaysInSeveralZones(Records records) {
    ClockZone zone = records.times().reading().zone();
    if (zone == null || !zone.isMixed()) {
      return false;
    }
    Map<Integer, Double> hours = new HashMap<>();
    return IntStream.range(0, records.rows())
        .allMatch(
            row -> {
              double hour = Times.calendar("hour", records.times().clock()[records.when()[row]]);
              return hours.computeIfAbsent(records.series()[row], absent -> hour) == hour;
            });
  }

  public static int[] sorted(int count, Comparator<Integer> order) {
    return IntStream.range(0, count).boxed().sorted(order).mapToInt(i -> i).toArray();
  }

  /** A counting sort of rows by a small key. */
  private static int[] stably(int[] rows, int[] keys, int count) {
    int[] next = new int[count + 1];
    for (int key : keys) {
      next[key + 1]++;
    }
    Arrays.parallelPrefix(next, Integer::sum);
    int[] sorted = new int[rows.length];
    for (int row : rows) {
      sorted[next[keys[row]]++] = row;
    }
    return sorted;
  }
}
