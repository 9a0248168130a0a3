package org.polgrad.model.data;

import static java.util.Objects.requireNonNull;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoublePredicate;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Picks;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.table.assemble.FileSpec;
import org.polgrad.table.assemble.Join;
import org.polgrad.table.assemble.Periods;
import org.polgrad.table.assemble.Records;
import org.polgrad.table.sniff.DecimalMark;
import org.polgrad.table.time.Step;
import org.polgrad.table.time.TimeSpec;
import org.polgrad.table.time.Times;
import org.polgrad.table.time.Timestamps;

/**
 * The data so far, for deciding in the period that follows it. Each file may end at another time.
 */
public final class History {
  /**
   * A column, with where it stands on the main file's axis of time.
   *
   * @param partners for each series of the main file, its own; −1 if there is none
   * @param periods for each of its file's times, the place on that axis; none if it has no time
   * @param held its join, if each of its values holds over several periods
   */
  private record Column(
      FileSpec.Column spec,
      Records records,
      double[] values,
      int[] starts,
      int[] partners,
      int[] periods,
      @Nullable Join held) {
    int period(int row) {
      return periods[records.when()[row]];
    }

    /** The series' last row that has a value; one before its first if none has. */
    int last(int series) {
      int row = starts[series + 1] - 1;
      while (row >= starts[series] && Double.isNaN(values[row])) {
        row--;
      }
      return row;
    }
  }

  private final Records main;
  private final Step step;
  private final Map<String, Column> columns = new LinkedHashMap<>();
  private final Map<List<String>, Integer> numbers = new HashMap<>();
  private final Map<String, ToIntFunction<ToDoubleFunction<String>>> known;
  private final Set<String> fixed = new HashSet<>();
  private final List<Column> leading = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();
  private final Set<String> brief = new LinkedHashSet<>();
  private final int common;
  private final TrainedTimes trained;
  private @Nullable Integer firstPeriod;

  /**
   * Reads the files.
   *
   * @param read for each column that the policy reads, the last row that it reads
   * @param known the last known row of each column for which that varies, from t and the calendar
   */
  public History(
      DataSpec spec,
      Map<String, Integer> read,
      Map<String, ToIntFunction<ToDoubleFunction<String>>> known,
      TrainedTimes trained) {
    this.known = known;
    this.trained = trained;
    main = Periods.ofHistory(spec.main(), trained.of(spec.main().layout().section()), notes);
    step = main.times().step();
    main.keys().forEach(key -> numbers.put(key, numbers.size()));
    for (FileSpec file : spec.files()) {
      Records records =
          file == spec.main()
              ? main
              : Periods.joined(file, main, trained.of(file.layout().section()), notes);
      Join join = file == spec.main() ? null : new Join(main, records, notes);
      int[] partners =
          join == null ? IntStream.range(0, numbers.size()).toArray() : join.partners();
      int[] periods = join == null ? Picks.all(main.times().count()) : periods(join, records);
      Join held = join != null && join.holds() ? join : null;
      for (int i = 0; i < file.columns().size(); i++) {
        FileSpec.Column column = file.columns().get(i);
        columns.put(
            column.name(),
            new Column(
                column, records, records.values()[i], records.starts(), partners, periods, held));
        // A policy reads past what is stated as known only in a column that was fixed for each
        // series.
        if (periods.length == 0
            || (file.isWide() && !column.across())
            || (column.knownWhen() == null
                && read.getOrDefault(column.name(), column.known()) > column.known())) {
          fixed.add(column.name());
        }
      }
    }
    List<Column> moving =
        columns.values().stream()
            .filter(each -> !fixed.contains(each.spec().name()) && each.held() == null)
            .toList();
    List<Column> late = moving.stream().filter(each -> each.spec().known() < 0).toList();
    leading.addAll(late.isEmpty() ? moving : late);
    common = next(IntStream.range(0, numbers.size()).toArray());
  }

  private int[] periods(Join join, Records other) {
    double[] axis = join.clock(main);
    return join.isPerSeries()
        ? new int[0]
        : Arrays.stream(join.clock(other)).mapToInt(time -> period(axis, time)).toArray();
  }

  /** The place of a time on an axis, which goes on in its usual steps at both ends. */
  private int period(double[] axis, double time) {
    int found = Arrays.binarySearch(axis, time);
    int near = found >= 0 ? found : Math.min(axis.length - 1, -found - 1);
    double clock = main.times().clock()[near];
    return near
        + (time < axis[0] || time > axis[near]
            ? (int) Math.round(step.between(clock, clock + time - axis[near]))
            : 0);
  }

  /**
   * The latest period whose known rows are there. Columns that show only after the decision tell it
   * best.
   */
  private int next(int[] series) {
    return leading.stream()
        .mapToInt(
            column ->
                Arrays.stream(series)
                        .map(each -> column.partners()[each])
                        .filter(own -> own >= 0 && column.last(own) >= column.starts()[own])
                        .map(own -> column.period(column.last(own)))
                        .max()
                        .orElse(-1)
                    - column.spec().known())
        .min()
        .orElse(main.times().count());
  }

  /** The value of t at the history's first time, counted as in training. */
  private int firstPeriod(Place place) {
    if (firstPeriod == null) {
      Timeline times = trained.timeline();
      firstPeriod = times == null || !main.hasTimes() ? assumed() : aligned(times, place);
    }
    return firstPeriod;
  }

  private int assumed() {
    if (main.rows() < trained.rows() || main.hasTimes()) {
      notes.add(
          main.file()
              + ": the policy reads t, and does not know the times of its training rows, so t is"
              + " counted from this file's first period. The decision is right only if the file"
              + " starts where the training data did");
    }
    return 0;
  }

  private int aligned(Timeline times, Place place) {
    double[] axis = main.times().instants();
    DoublePredicate held = time -> time >= axis[0] && time <= axis[axis.length - 1];
    if (held.test(times.first()) && !held.test(times.last())) {
      return times.firstPeriod() - period(axis, times.first());
    }
    if (held.test(times.last()) || times.isEven(step, main.times().clock()[0] - axis[0])) {
      return times.lastPeriod() - period(axis, times.last());
    }
    throw place.error(
        "the policy reads t, which counts the periods of its training data, and they cannot be"
            + " counted on to the times of "
            + main.file(),
        "Maybe give a history that reaches back to the last time of the training data.");
  }

  /** The headers under which a table names a series. */
  public List<String> keyHeaders() {
    List<String> stated = main.spec().series().stream().map(each -> each.names().get(0)).toList();
    return main.keys().get(0).size() > stated.size()
        ? Stream.concat(stated.stream(), Stream.of("series")).toList()
        : stated;
  }

  /** The headers under which a table may give the time of a decision. */
  public List<String> timeHeaders() {
    TimeSpec time = main.spec().time();
    return time != null && time.from().size() == 1
        ? List.of(time.from().get(0), "time")
        : List.of("time");
  }

  public List<List<String>> keys() {
    return main.keys();
  }

  /** One series in one period: that of the given time, or else the one that follows the history. */
  public Day of(List<String> key, @Nullable String time, Place place) {
    Integer series = numbers.get(key);
    if (series == null) {
      throw place.error(
          main.file() + " has no series " + Text.quote(Records.name(key)),
          Text.suggest(Records.name(key), keys().stream().limit(5000).map(Records::name).toList()));
    }
    if (time != null) {
      return new Day(series, periodAt(time, place), place);
    }
    if (!known.isEmpty() && leading.stream().noneMatch(column -> column.spec().known() < 0)) {
      throw place.error(
          "the known rows change with the time, so the history does not show which period it is",
          "Maybe give the states a column 'time'.");
    }
    return new Day(series, main.isTimed() ? common : next(new int[] {series}), place);
  }

  private int periodAt(String text, Place place) {
    double[] local = main.times().local();
    Timestamps.Stamp stamp = Timestamps.parse(text);
    double time = DecimalMark.POINT.parse(text);
    if (local != null && stamp != null && !stamp.open() && stamp.month() <= 12) {
      LocalDate month = LocalDate.of(stamp.year(), Math.max(1, stamp.month()), 1);
      double day = (double) month.plusDays(stamp.day() - 1L).toEpochDay();
      double offset = stamp.zoned() && main.times().zoned() ? stamp.offset() : 0;
      time = day * Timestamps.DAY + stamp.second() - offset;
    } else if (local != null || Double.isNaN(time)) {
      throw place.error(
          Text.quote(text) + " is not a time of the history",
          local == null
              ? "It must be the number of a period."
              : "Maybe write it like 2024-01-31 13:00.");
    }
    double[] axis =
        local == null || (requireNonNull(stamp).zoned() && main.times().zoned())
            ? main.times().instants()
            : local;
    int period = period(axis, time);
    int near = Math.max(0, Math.min(period, axis.length - 1));
    // A time inside a period belongs to it.
    return step.after(axis[near], (long) period - near) > time ? period - 1 : period;
  }

  /** The time of a period, which may lie outside the history. */
  private Times time(int period) {
    int near = Math.max(0, Math.min(period, main.times().count() - 1));
    return main.times().after(near, period - near);
  }

  private String describe(int period) {
    return time(period).describe(0);
  }

  /** What reading turned up, and which series had too short a past. */
  public List<String> notes() {
    List<String> all = new ArrayList<>(notes);
    String note =
        "%s: %d series, such as %s, have fewer past rows than the policy reads. Their own mean"
            + " stands for the others";
    brief.stream()
        .findFirst()
        .ifPresent(one -> all.add(Text.format(note, main.file(), brief.size(), Text.quote(one))));
    return all;
  }

  /** What a policy may read in one series and period. */
  public final class Day {
    private final int series;
    private final int period;
    private final Place place;

    private Day(int series, int period, Place place) {
      this.series = series;
      this.period = period;
      this.place = place;
    }

    public String describe() {
      return main.isTimed()
          ? History.this.describe(period)
          : "the period after the last row of each series";
    }

    /** A row, counted from now, of a column, the calendar or t. */
    public double value(String name, int ahead) {
      Column column = columns.get(name);
      if (column != null) {
        int last =
            known.containsKey(name) ? known.get(name).applyAsInt(each -> value(each, 0)) : ahead;
        return recorded(column, Math.min(ahead, last));
      }
      if (name.equals(Panel.PERIOD)) {
        return firstPeriod(place) + period + ahead;
      }
      if (main.times().local() == null) {
        throw place.error(
            "the policy reads '" + name + "', but " + main.file() + " has no dates",
            "Maybe it is another file.");
      }
      return Times.calendar(name, time(period + ahead).clock()[0]);
    }

    private double recorded(Column column, int ahead) {
      int own = column.partners()[series];
      int first = own < 0 ? 0 : column.starts()[own];
      int last = own < 0 ? -1 : column.last(own);
      if (last >= first && fixed.contains(column.spec().name())) {
        return column.values()[last];
      }
      Join held = column.held();
      if (held != null) {
        int row = held.heldRow(series, time(period + ahead), 0);
        if (row >= 0 && row <= last) {
          return column.values()[row];
        }
      } else if (last >= first) {
        int now = last;
        while (now > first && column.period(now - 1) >= period) {
          now--;
        }
        boolean inside = now > first && column.period(now) > period;
        int row = now + ahead + (inside ? 0 : period - column.period(now));
        if (row >= first && row <= last && !(inside && ahead >= 0)) {
          return column.values()[row];
        }
        if (row < first && column.period(first) < period && main.spec().isPanel()) {
          brief.add(Records.name(keys().get(series)));
          return Arrays.stream(column.values(), first, Math.min(last + 1, row - ahead))
              .average()
              .orElseThrow();
        }
        if (row > last
            && ahead < 0
            && (column.spec().addsUp()
                || (main.spec().isPanel()
                    && column.records().spec().missing() == FileSpec.Missing.ZERO))) {
          return 0;
        }
      }
      String where =
          main.spec().isPanel()
              ? " in the series " + Text.quote(Records.name(keys().get(series)))
              : "";
      throw place.error(
          Text.format(
              "to decide for %s the policy reads %s for %s, which %s lacks%s",
              describe(),
              column.spec().name(),
              History.this.describe(period + ahead),
              column.records().file(),
              where),
          "Maybe add that row. Values that are not yet known may stay blank in it.");
    }
  }
}
