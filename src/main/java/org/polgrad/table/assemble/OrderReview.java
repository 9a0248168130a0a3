package org.polgrad.table.assemble;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Text;
import org.polgrad.table.Table;
import org.polgrad.table.sniff.CellType;
import org.polgrad.table.sniff.Header;
import org.polgrad.table.sniff.PlainRows;
import org.polgrad.table.sniff.Row;
import org.polgrad.table.time.DateOrder;
import org.polgrad.table.time.TimeColumn;
import org.polgrad.table.time.TimeReading;
import org.polgrad.table.time.TimeSpec;
import org.polgrad.table.time.Times;

/**
 * Looks at the columns that a config does not name, for signs that the rows are not one series in
 * the order of time: a header that may be data, dates that run backwards, or several series in one
 * file.
 */
final class OrderReview {
  /** So many of the first rows, and of the first columns, are looked at. */
  private static final int ROWS = 60_000;

  private static final int COLUMNS = 12;
  private static final int CELLS = 3_000_000;

  private static final Pattern PERIOD =
      Pattern.compile(
          "(?i)t|ds|(date|datum|time|zeit|day|tag|week|woche|month|monat|year|jahr|period).*");

  /** These tell apart the rows of one day, or follow from the date. */
  private static final Pattern PART_OF_TIME =
      Pattern.compile(
          "(?i)h|he|hr|sp|.*(hour|minute|stunde|uhr|period|interval|slot|block|shift|day|week|month|quarter|year|time).*");

  private final FileSpec spec;
  private final boolean nothingToFind;
  private final List<Row> rows = new ArrayList<>();
  private List<CellType> types = List.of();
  private @Nullable Header header;

  OrderReview(FileSpec spec) {
    this.spec = spec;
    nothingToFind =
        spec.isWide() || (spec.time() != null && (spec.isPanel() || spec.combinesRows()));
  }

  /** Takes the table at a row. */
  void add(Table table) {
    start(table);
    if (wantsMore()) {
      rows.add(table.row());
    }
  }

  void add(Table table, PlainRows more) {
    start(table);
    for (int i = 0; i < more.count() && wantsMore(); i++) {
      rows.add(more.row(i));
    }
  }

  private void start(Table table) {
    if (header == null) {
      header = table.header();
      types = table.types();
    }
  }

  boolean wantsMore() {
    return !nothingToFind && rows.size() < ROWS && (long) rows.size() * types.size() < CELLS;
  }

  /** Takes the times that were read. Where they only rise, the rows are one series in order. */
  void report(Times times, List<String> notes) {
    Header names = requireNonNull(header);
    if (spec.layout().header() == null
        && !spec.isWide()
        && types.equals(names.cells().stream().map(CellType::of).toList())) {
      notes.add(
          spec.file()
              + ":"
              + names.line()
              + ": the header looks like a row of values."
              + spec.layout().advice("'%s.header: false' or true settles it."));
    }
    int time = timeColumn(names);
    if (time < 0
        || rows.size() < 3
        || (spec.time() != null && rise(times.elapsed(), rows.size()))) {
      return;
    }
    String title = Text.quote(names.cells().get(time));
    OptionalInt label =
        spec.isPanel() || spec.combinesRows() ? OptionalInt.empty() : seriesColumn(names, time);
    if (label.isPresent()) {
      String note =
          "%s: the file seems to hold several series, one for each %s, but is read as one.%s";
      String fix = "Maybe name that column under '%s.series', or keep one series with 'where'.";
      String column = Text.quote(names.cells().get(label.getAsInt()));
      notes.add(Text.format(note, spec.file(), column, spec.layout().advice(fix)));
    }
    double[] order = spec.time() != null || label.isPresent() ? new double[0] : order(time);
    long back = IntStream.range(1, order.length).filter(i -> order[i] < order[i - 1]).count();
    long forward = IntStream.range(1, order.length).filter(i -> order[i] > order[i - 1]).count();
    if (back > forward || (!spec.isPanel() && back > order.length / 4)) {
      String note = "%s: the dates under %s %s, and the rows are taken as they stand.%s";
      boolean reversed = back > 2 * forward;
      String fault = reversed ? "run backwards" : "are out of order";
      String fix = spec.layout().advice("Name that column under '%s.time' to have them sorted.");
      notes.add(Text.format(note, spec.file(), title, fault, fix));
    }
  }

  private static boolean rise(double[] times, int count) {
    return IntStream.range(1, Math.min(count, times.length)).allMatch(i -> times[i] > times[i - 1]);
  }

  private int timeColumn(Header names) {
    int columns = Math.min(COLUMNS, types.size());
    int dated = types.subList(0, columns).indexOf(CellType.DATE);
    return dated >= 0
        ? dated
        : IntStream.range(0, columns)
            .filter(i -> PERIOD.matcher(names.cells().get(i)).matches() && !isValues(names, i))
            .findFirst()
            .orElse(-1);
  }

  private boolean isValues(Header names, int column) {
    return Arrays.stream(
            names.positions(),
            0,
            spec.columns().stream().mapToInt(each -> each.from().size()).sum())
        .anyMatch(position -> position == column);
  }

  /** Each row's place in time; none if that cannot be told. */
  private double[] order(int time) {
    for (DateOrder order : DateOrder.values()) {
      try {
        TimeColumn column =
            new TimeColumn(
                new TimeSpec(List.of(""), order, null, spec.place()),
                List.of(""),
                "",
                advice -> "");
        rows.forEach(row -> column.add(List.of(Row.unquoted(row.cell(time))), 0));
        return column.finish(TimeReading.NONE, null).instants();
      } catch (BadInputException otherOrder) {
        continue;
      }
    }
    return new double[0];
  }

  /** A column of labels under each of which the same times recur. */
  private OptionalInt seriesColumn(Header names, int time) {
    IntPredicate isClock =
        i ->
            types.get(i) == CellType.DATE
                || PART_OF_TIME.matcher(names.cells().get(i)).matches()
                || rows.get(0).cell(i).matches("\\d+:\\d.*");
    IntStream all = IntStream.range(0, Math.min(COLUMNS, types.size()));
    List<Integer> clocks =
        all.filter(i -> i == time || (!isValues(names, i) && isClock.test(i))).boxed().toList();
    long times = distinct(clocks);
    if (times > 0.75 * rows.size()) {
      return OptionalInt.empty();
    }
    return IntStream.range(0, Math.min(COLUMNS, types.size()))
        .filter(i -> !clocks.contains(i) && !isValues(names, i))
        .filter(
            i -> {
              long labels = distinct(List.of(i));
              long pairs = distinct(Stream.concat(clocks.stream(), Stream.of(i)).toList());
              boolean grid = pairs >= labels * times / (types.get(i) == CellType.TEXT ? 20 : 1.25);
              return labels > 1 && pairs > 1.3 * times && grid;
            })
        .findFirst();
  }

  private long distinct(List<Integer> columns) {
    int[] positions = columns.stream().mapToInt(Integer::intValue).toArray();
    Set<String> texts = new HashSet<>();
    for (Row row : rows) {
      String text = row.cell(positions[0]);
      for (int i = 1; i < positions.length; i++) {
        text = text.concat("\n").concat(row.cell(positions[i]));
      }
      texts.add(text);
    }
    return texts.size();
  }
}
