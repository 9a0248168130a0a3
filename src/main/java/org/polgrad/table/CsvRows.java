package org.polgrad.table;

import static java.util.Objects.requireNonNull;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;
import org.polgrad.model.constraint.Row;
import org.polgrad.table.TextLines.Line;

/**
 * The rows of delimited text. A header is sought under each delimiter, and the best one decides.
 */
final class CsvRows implements RowSource {

  /** One way to read the file. */
  private record Reading(Delimiter delimiter, HeaderSearch search, Header header) {
    /** Of two exact matches the one nearer to the values wins; the other is a title. */
    static final Comparator<Reading> BY_FIT =
        Comparator.<Reading>comparingInt(
                each ->
                    each.delimiter.isSpace() && !each.search.hasValues() ? -1 : each.header.found())
            .thenComparing(each -> each.search.hasValues())
            .thenComparing(each -> !each.delimiter.isSpace())
            .thenComparingInt(each -> each.header.exact())
            .thenComparingInt(each -> each.header.exact() > 0 ? each.header.line() : 0)
            .thenComparingLong(each -> each.header.found() > 0 ? 0 : each.header.width());
  }

  private final TextLines lines;
  private final String file;
  private final Layout layout;
  private final Header header;
  private final Delimiter delimiter;
  private final Deque<Line> waiting = new ArrayDeque<>();
  private final Iterator<CsvRecord> records;

  CsvRows(InputStream in, String file, List<Header.Wanted> wanted, Layout layout)
      throws IOException {
    this.lines = new TextLines(in, file, layout.skip());
    this.file = file;
    this.layout = layout;
    Map<Delimiter, HeaderSearch> searches = new LinkedHashMap<>();
    Delimiter.candidates(layout.delimiter())
        .forEach(each -> searches.put(each, new HeaderSearch(wanted, layout, each.isSpace())));
    Reading best = null;
    for (Line line = lines.next(); line != null; line = lines.next()) {

      waiting.add(line);
      offer(line, searches, wanted);
      List<Reading> readings = new ArrayList<>();
      searches.forEach(
          (each, search) ->
              Optional.ofNullable(search.best())
                  .ifPresent(found -> readings.add(new Reading(each, search, found))));
      best = readings.stream().max(Reading.BY_FIT).orElse(null);
      if (best != null && best.search().isOver()) {
        break;
      }
    }
    header = (best == null ? new HeaderSearch(wanted, layout, false) : best.search()).result(file);
    delimiter = requireNonNull(best).delimiter();
    waiting.removeIf(line -> line.number() <= header.line());
    records = Delimiter.format(delimiter.symbol()).ofCsvRecord(lines.reader).iterator();
  }

  /** A line is a single cell, or divided by spaces, only if no symbol divides it as well. */
  private void offer(Line line, Map<Delimiter, HeaderSearch> searches, List<Header.Wanted> wanted) {
    String text = line.text().startsWith("# ") ? line.text().substring(2) : line.text();
    int divided = -1;
    for (Map.Entry<Delimiter, HeaderSearch> each : searches.entrySet()) {
      Delimiter candidate = each.getKey();
      List<String> cells = candidate.split(text);
      int found = layout.hasNoHeader() ? 0 : Header.match(cells, wanted, 0).found();
      boolean symbol = Delimiter.SYMBOLS.contains(candidate);
      boolean possible =
          layout.delimiter() != null
              || ((cells.size() > 1 || candidate.equals(Delimiter.NONE))
                  && (symbol || found > divided));
      divided = symbol && possible ? Math.max(divided, found) : divided;
      each.getValue()
          .offer(
              new Row(candidate.split(line.text()), line.number()), possible ? cells : List.of());
    }
  }

  /** Removes the quotes that a space after the delimiter has left in a cell. */
  static String unquoted(String cell) {
    String text = cell.strip();
    return text.length() > 1 && text.startsWith("\"") && text.endsWith("\"")
        ? text.substring(1, text.length() - 1)
        : text;
  }

  @Override
  public Header header() {
    return header;
  }

  @Override
  public @Nullable Row next() throws IOException {
    if (!waiting.isEmpty() || delimiter.isSpace()) {
      Line line = waiting.isEmpty() ? lines.next() : waiting.removeFirst();
      return line == null ? null : new Row(delimiter.split(line.text()), line.number());
    }
    try {
      if (!records.hasNext()) {
        return null;
      }
      CsvRecord record = records.next();
      return new Row(record.getFields(), lines.count() + (int) record.getStartingLineNumber());
    } catch (UncheckedIOException error) {
      throw error.getCause();
    } catch (CsvParseException error) {
      throw Place.of(file).error("a cell or a row never ends", "Maybe a quote is not closed.");
    }
  }

  @Override
  public @Nullable DecimalMark impliedMark() {
    return delimiter.symbol() == ';' ? null : DecimalMark.POINT;
  }

  @Override
  public Alignment alignment() {
    return delimiter.isSpace() ? Alignment.BY_COUNT : Alignment.BY_DELIMITER;
  }

  @Override
  public void close() throws IOException {
    lines.reader.close();
  }
}
