package org.polgrad.table.format;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Text;
import org.polgrad.core.support.TextBytes;
import org.polgrad.table.format.TextLines.Line;
import org.polgrad.table.sniff.DecimalMark;
import org.polgrad.table.sniff.Delimiter;
import org.polgrad.table.sniff.Header;
import org.polgrad.table.sniff.HeaderSearch;
import org.polgrad.table.sniff.Layout;
import org.polgrad.table.sniff.Row;
import org.polgrad.table.sniff.RowBlock;
import org.polgrad.table.sniff.RowSource;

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
            .thenComparing(each -> !each.delimiter.isSpace() && !each.delimiter.wrapped())
            .thenComparingInt(each -> each.header.exact())
            .thenComparingInt(each -> each.header.exact() > 0 ? each.header.line() : 0)
            .thenComparingLong(each -> each.header.found() > 0 ? 0 : each.header.width());
  }

  private final TextLines lines;

  private final Layout layout;
  private final Header header;
  private final Delimiter delimiter;
  private final Deque<Line> waiting = new ArrayDeque<>();
  private final RowScanner scanner;
  private final @Nullable PaddedTabs padding;
  private final boolean byLine;

  CsvRows(TextBytes text, String file, List<Header.Wanted> wanted, Layout layout)
      throws IOException {
    this.lines = new TextLines(text, file, layout.skip());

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
    Header found =
        (best == null ? new HeaderSearch(wanted, layout, false) : best.search()).result(file);
    delimiter = requireNonNull(best).delimiter();
    waiting.removeIf(line -> line.number() <= found.line());
    padding = delimiter.symbol() == '\t' && !layout.hasNoHeader() ? padding(found.cells()) : null;
    header =
        padding == null
            ? found
            : Header.match(padding.squeezed(found.cells()), wanted, found.line(), true);
    header.verify(wanted, file, layout);
    byLine =
        delimiter.isSpace() || delimiter.wrapped() || padding != null || delimiter.symbol() > 127;
    scanner = new RowScanner(lines.bytes, (byte) delimiter.symbol(), lines.count(), file);
  }

  /** Reads further lines only if the first ones suggest it, since a pipe may not have them yet. */
  private @Nullable PaddedTabs padding(List<String> names) throws IOException {
    if (waiting.isEmpty()
        || !PaddedTabs.isSuspected(names, delimiter.split(waiting.getLast().text()))) {
      return null;
    }
    for (Line line = lines.next(); line != null; ) {
      waiting.add(line);
      line = waiting.size() < PaddedTabs.SAMPLE_ROWS ? lines.next() : null;
    }
    return PaddedTabs.of(
        names,
        waiting.stream()
            .map(line -> delimiter.split(line.text()))
            .filter(cells -> cells.stream().anyMatch(DecimalMark::isNumber))
            .toList());
  }

  /** A line is a single cell, or divided by spaces, only if no symbol divides it as well. */
  private void offer(Line line, Map<Delimiter, HeaderSearch> searches, List<Header.Wanted> wanted) {
    String text = line.text().startsWith("# ") ? line.text().substring(2) : line.text();
    int divided = -1;
    for (Map.Entry<Delimiter, HeaderSearch> each : searches.entrySet()) {
      Delimiter candidate = each.getKey();
      if (candidate.wrapped() && !text.startsWith("\"") && each.getValue().best() == null) {
        continue;
      }
      List<String> cells = candidate.split(text);
      int found = layout.hasNoHeader() ? 0 : Header.match(cells, wanted, 0).found();
      boolean symbol = Delimiter.SYMBOLS.contains(candidate);
      boolean possible =
          (layout.delimiter() != null && !candidate.wrapped())
              || ((cells.size() > 1 || candidate.equals(Delimiter.NONE))
                  && (symbol || found > divided));
      divided = symbol && possible ? Math.max(divided, found) : divided;
      each.getValue()
          .offer(
              new Row(candidate.split(line.text()), line.number()), possible ? cells : List.of());
    }
  }

  @Override
  public Header header() {
    return header;
  }

  @Override
  public @Nullable Row next() throws IOException {
    if (byLine || !waiting.isEmpty()) {
      Line line = waiting.isEmpty() ? lines.next() : waiting.removeFirst();
      if (line == null) {
        return null;
      }
      List<String> cells = delimiter.split(line.text());
      return unwrapped(new Row(padding == null ? cells : padding.squeezed(cells), line.number()));
    }
    Row row = scanner.next();
    return row == null ? null : unwrapped(row);
  }

  @Override
  public @Nullable RowBlock block() throws IOException {
    return byLine || !waiting.isEmpty() ? null : scanner.block();
  }

  @Override
  public void readInBulk(BitSet positions, List<RowBlock.Column> numeric) {
    scanner.readAhead(numeric);
  }

  /** A spreadsheet that takes lines for single cells puts those with quotes into further ones. */
  private Row unwrapped(Row row) {
    if (row.width() > 1 || !row.cell(0).contains(delimiter.symbol() + "\"")) {
      return row;
    }
    List<String> cells = delimiter.split(row.cell(0));
    return cells.size() == header.cells().size() ? new Row(cells, row.line()) : row;
  }

  @Override
  public String form() {
    return Text.format(
        "%s text divided by %s%s",
        lines.encoding(), padding == null ? "" : "runs of ", delimiter.describe());
  }

  @Override
  public @Nullable DecimalMark impliedMark() {
    return delimiter.symbol() == ';' ? null : DecimalMark.POINT;
  }

  @Override
  public Alignment alignment() {
    return delimiter.isSpace() || padding != null ? Alignment.BY_COUNT : Alignment.BY_DELIMITER;
  }

  @Override
  public void close() throws IOException {
    scanner.close();
  }
}
