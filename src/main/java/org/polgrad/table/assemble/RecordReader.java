package org.polgrad.table.assemble;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.List;
import java.util.function.IntFunction;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.table.Table;
import org.polgrad.table.sniff.PlainRows;
import org.polgrad.table.sniff.RecurringCells;
import org.polgrad.table.sniff.SummaryLabels;
import org.polgrad.table.time.TimeReading;
import org.polgrad.table.time.Times;

/** Reads the records of one file, in the file's order. */
final class RecordReader {

  private static final int FIRST_LINES = 100;

  private final FileSpec spec;
  private final WantedColumns wanted;
  private final RowFilter filter;
  private final RecurringCells filterTexts = new RecurringCells();
  private final SummaryLabels summaries;
  private final SummaryRows doubtful;
  private final OrderReview review;
  private final SizeLimit limit;
  private final int mostRows;
  private final int singleLines;

  /** Takes how many lines are read one by one. That changes the speed, and no result. */
  RecordReader(FileSpec spec, List<FileSpec.Filter> filters, SizeLimit limit, int singleLines) {
    this.singleLines = singleLines;
    this.spec = spec;
    this.limit = limit;
    mostRows = limit.mostRows();
    wanted = new WantedColumns(spec, filters);
    filter = new RowFilter(filters);
    summaries =
        new SummaryLabels(filters.stream().flatMap(each -> each.values().stream()).toList());
    doubtful = new SummaryRows(summaries, spec.isPanel());
    review = new OrderReview(spec);
  }

  /** Takes how the times of a policy's training data were read, where this is its history. */
  static Records read(FileSpec spec, TimeReading trained, SizeLimit limit, List<String> notes) {
    return new RecordReader(spec, spec.filters(), limit, FIRST_LINES)
        .readFile(trained, true, notes);
  }

  Records readFile(TimeReading trained, boolean mayRespell, List<String> notes) {
    try (Table table = new Table(spec.file(), wanted.all, spec.layout(), summaries, this::keeps)) {
      RecordColumns columns = new RecordColumns(spec, wanted, table);
      try {
        readRows(table, columns);
      } catch (OutOfMemoryError full) {
        columns.discard();
        throw limit.refusal(columns.count(), table.shareRead());
      }
      List<FileSpec.Filter> respelt = mayRespell ? filter.respelt(notes) : spec.filters();
      if (!respelt.equals(spec.filters())) {
        return new RecordReader(spec, respelt, limit, singleLines).readFile(trained, false, notes);
      }
      notes.addAll(table.notes());
      return finished(columns, trained, notes);
    } catch (IOException error) {
      throw spec.layout().unreadable(spec.place(), spec.file(), error);
    }
  }

  /** Takes a row's wanted cells. */
  private boolean keeps(IntFunction<String> cells) {
    return filter.keeps(i -> cells.apply(wanted.filtersAt + i));
  }

  /** The first rows are read one by one, and show how the file is written. */
  private void readRows(Table table, RecordColumns columns) throws IOException {
    boolean more = table.next();
    if (more) {
      table.sniff();
    }
    int firstLine = table.line();
    for (; more && table.line() - firstLine < singleLines; more = table.next()) {
      addRow(table, columns);
    }
    if (more) {
      expect(table, columns, firstLine);
    }
    for (boolean bulk = false; more; more = table.next()) {
      addRow(table, columns);
      // Where rows come in blocks, all their cells are there anyway.
      if (!bulk && (!review.wantsMore() || table.hasBlocks())) {
        bulk = true;
        table.readInBulk(
            wanted.positions(table.header()), spec.filters().isEmpty() && columns.takesColumns());
      }
      addPlainRows(table, columns);
    }
  }

  private void addRow(Table table, RecordColumns columns) throws IOException {
    if (spec.filters().isEmpty() || keeps(table::text)) {
      review.add(table);
      doubtful.add(table, columns.count());
      columns.addRow();
      requireRoom(table, columns);
    }
  }

  private void addPlainRows(Table table, RecordColumns columns) throws IOException {
    for (PlainRows rows; columns.takesColumns() && (rows = table.nextPlain()) != null; ) {
      PlainRows kept = spec.filters().isEmpty() ? rows : filtered(table, rows);
      if (kept.count() > 0) {
        columns.addRows(kept);
        review.add(table, kept);
        doubtful.addPlain();
        requireRoom(table, columns);
      }
    }
  }

  private PlainRows filtered(Table table, PlainRows rows) {
    return rows.where(
        filterTexts.answers(
            wanted.cells(table, rows, wanted.filtersAt, wanted.seriesAt),
            index -> {
              table.moveTo(rows, index);
              return keeps(table::text) ? 1 : 0;
            }));
  }

  /** Where each line has been a record so far, the file's lines tell how many are to come. */
  private void expect(Table table, RecordColumns columns, int firstLine) throws IOException {
    long lines = spec.filters().isEmpty() && !columns.mayDrop() ? table.countLines().orElse(0) : 0;
    int perLine = columns.count() / Math.max(1, table.line() - firstLine);
    long total = columns.count() + perLine * (lines - table.line() + 1);
    if (lines >= table.line() && total > mostRows) {
      throw limit.refusal(total, 1);
    }
    if (lines >= table.line()) {
      columns.expect((int) total);
    }
  }

  private void requireRoom(Table table, RecordColumns columns) throws IOException {
    if (columns.count() > mostRows) {
      throw limit.refusal(columns.count(), table.shareRead());
    }
  }

  private Records finished(RecordColumns columns, TimeReading trained, List<String> notes) {
    int count = columns.count();
    if (count == 0) {
      boolean filtered = !spec.filters().isEmpty();
      throw (filtered ? spec.filters().get(0).place() : Place.of(spec.file()))
          .error(
              "no row of values is left",
              filtered
                  ? "Maybe check the spelling of the values under 'where'."
                  : "The file needs numbers below its header.");
    }
    try {
      Records records = doubtful.removedFrom(columns.take(notes), notes);
      requireTimes(records);
      Times times = columns.times(trained, notes);
      review.report(times, notes);
      return records.on(times);
    } catch (OutOfMemoryError full) {
      columns.discard();
      throw limit.refusal(count, 1);
    }
  }

  private void requireTimes(Records records) {
    int[] when = records.when();
    for (int row = 0; row < when.length; row++) {
      if (when[row] < 0) {
        String column = "column " + Text.quote(requireNonNull(spec.time()).from().get(0));
        throw new Place(records.file(), records.cells().lines()[row], column)
            .error("the time is missing", "Maybe fill it in.");
      }
    }
  }
}
