package org.polgrad.table.format;

import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.table.sniff.DecimalMark;
import org.polgrad.table.sniff.Header;
import org.polgrad.table.sniff.HeaderSearch;
import org.polgrad.table.sniff.Layout;
import org.polgrad.table.sniff.Row;
import org.polgrad.table.sniff.RowSource;
import org.polgrad.table.time.Timestamps;

/**
 * The rows of one sheet of an .xlsx workbook, streamed. A formula gives its saved value, and a date
 * its ISO spelling.
 */
final class SheetRows implements RowSource {
  /** Quoted text, brackets and escapes, whose letters are not those of a date. */
  private static final Pattern LITERALS = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].");

  private final ReadableWorkbook workbook;
  private final String file;
  private final Map<String, Boolean> dateFormats = new HashMap<>();
  private final List<String> notes = new ArrayList<>();
  private final Opened sheet;

  private record Opened(
      String name,
      HeaderSearch search,
      Deque<Row> belowHeader,
      Iterator<org.dhatim.fastexcel.reader.Row> rest) {}

  /** Without a name it takes the first sheet that has the wanted columns. */
  SheetRows(InputStream in, String file, List<Header.Wanted> wanted, Layout layout)
      throws IOException {
    this.file = file;
    String name = layout.sheet();
    try {
      workbook = new ReadableWorkbook(in, new ReadingOptions(true, true));
      List<String> names = workbook.getSheets().map(Sheet::getName).toList();
      List<Opened> opened = new ArrayList<>();
      for (Sheet each :
          workbook
              .getSheets()
              .filter(
                  each -> name == null || Header.plain(each.getName()).equals(Header.plain(name)))
              .toList()) {
        opened.add(open(each, new HeaderSearch(wanted, layout, false)));
      }
      if (opened.isEmpty()) {
        throw Place.of(file)
            .error(
                "no sheet is named " + Text.quote(String.valueOf(name)),
                Text.suggest(String.valueOf(name), names));
      }
      List<Opened> fitting = opened.stream().filter(each -> each.search().isComplete()).toList();
      sheet = (fitting.isEmpty() ? opened : fitting).get(0);
      Header header = sheet.search().result(file);
      sheet.belowHeader().removeIf(row -> row.line() <= header.line());
      if (fitting.size() > 1) {
        notes.add(
            Text.format(
                "%s: read the sheet %s, though %s has the columns too. For a data file,"
                    + " 'problem.data.sheet' picks one.",
                file, Text.quote(sheet.name()), Text.quote(fitting.get(1).name())));
      }
    } catch (IOException | RuntimeException error) {
      throw refusal(error);
    }
  }

  private Opened open(Sheet source, HeaderSearch search) throws IOException {
    Opened opened =
        new Opened(source.getName(), search, new ArrayDeque<>(), source.openStream().iterator());
    while (!search.isOver() && opened.rest().hasNext()) {
      Row row = convert(opened.rest().next());
      opened.belowHeader().add(row);
      search.offer(row, row.cells());
    }
    return opened;
  }

  private Row convert(org.dhatim.fastexcel.reader.Row row) {
    List<String> cells = new ArrayList<>();
    double[] numbers = new double[row.getCellCount()];
    for (Cell cell : row) {
      String text = cell == null ? "" : text(cell);
      numbers[cells.size()] =
          cell != null && cell.getValue() instanceof BigDecimal
              ? DecimalMark.POINT.parsePlain(text)
              : Double.NaN;
      cells.add(text);
    }
    return new Row(cells, row.getRowNum(), numbers);
  }

  private String text(Cell cell) {
    if (!(cell.getValue() instanceof BigDecimal number)) {
      return String.valueOf(
          Objects.requireNonNullElse(
              cell.getValue(), Objects.requireNonNullElse(cell.getRawValue(), "")));
    }
    if (dateFormats.computeIfAbsent(
        String.valueOf(cell.getDataFormatString()),
        format ->
            !format.equals("null")
                && LITERALS.matcher(format).replaceAll("").matches("(?is).*[ydh].*"))) {
      return Timestamps.ofSerial(
          number.doubleValue() + (workbook.isDate1904() && number.intValue() > 0 ? 1462 : 0));
    }
    return Text.exact(number.doubleValue());
  }

  private BadInputException refusal(Exception error) {
    if (String.valueOf(error.getMessage()).matches("Unknown cell type\\W+d")) {
      return Place.of(file)
          .error(
              "the workbook stores its dates as ISO text, which Polgrad cannot read",
              "Maybe save it again from a spreadsheet, or from openpyxl without 'iso_dates'.");
    }
    return error instanceof BadInputException explained
        ? explained
        : Place.of(file)
            .error(
                "the file is not a readable .xlsx workbook",
                "Maybe save it again as .xlsx or CSV.");
  }

  @Override
  public Header header() {
    return sheet.search().result(file);
  }

  @Override
  public @Nullable Row next() {
    try {
      return !sheet.belowHeader().isEmpty()
          ? sheet.belowHeader().removeFirst()
          : sheet.rest().hasNext() ? convert(sheet.rest().next()) : null;
    } catch (RuntimeException error) {
      throw refusal(error);
    }
  }

  @Override
  public String form() {
    return "the sheet " + Text.quote(sheet.name());
  }

  @Override
  public DecimalMark impliedMark() {
    return DecimalMark.POINT;
  }

  @Override
  public List<String> notes() {
    return notes;
  }

  @Override
  public void close() throws IOException {
    workbook.close();
  }
}
