package org.polgrad.table.sniff;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;

/**
 * Finds the rows of values below a header. The first of them gives each column a type. A row that
 * does not fit those types is a comment, a summary, part of a header, or the table's end.
 */
public final class TableBody {
  /** Text around a table has at most so many lines in a row. */
  private static final int MOST_TEXT_ROWS = 200;

  private static final int MOST_LINES_IN_CELL = 50;

  /** A column is taken to hold dates once so many rows have had one. */
  private static final int DATED_ROWS = 3;

  /** The line below a USGS header, such as 5s 20d 14n, or one that numbers the columns: (1) (2). */
  private static final Pattern COLUMN_CODE = Pattern.compile("\\d+[sdn]|\\(\\d\\d?\\)");

  private final RowSource source;
  private final String file;
  private final List<Header.Wanted> wanted;
  private final Layout layout;
  private final SummaryLabels summaries;
  private final RowsAhead ahead;
  private final Map<String, IntSummaryStatistics> passed = new LinkedHashMap<>();
  private Header header;
  private List<CellType> types = List.of();

  /** The positions of the first date, and of the first cell if every row has had it. */
  private int dateColumn = -1;

  private int keyColumn = -1;
  private int rows;
  private int datedRows;
  private int blankRun;
  private boolean ended;
  private @Nullable PlainTest plain;
  private @Nullable Row last;

  /** Takes which rows belong to the table at all, in a file with records of several kinds. */
  public TableBody(
      RowSource source,
      String file,
      List<Header.Wanted> wanted,
      Layout layout,
      SummaryLabels summaries,
      Predicate<Row> admitted) {
    this.source = source;
    this.ahead = new RowsAhead(source, admitted);
    this.header = source.header();
    this.file = file;
    this.wanted = wanted;
    this.layout = layout;
    this.summaries = summaries;
  }

  /** The header of the current row. Joined files may order their columns differently. */
  public Header header() {
    return header;
  }

  /** Each column's type, once there has been a row of values. */
  public List<CellType> types() {
    return types;
  }

  /** The next row of values, or null at the table's end. */
  public @Nullable Row next() throws IOException {
    for (Row row = peek(0); row != null && !ended; row = peek(0)) {
      if (row.isBlank()) {
        blankRun++;
        drop(1);
        continue;
      }
      if (types.isEmpty()) {
        findTypes();
      }
      if (blankRun > 0 && rows >= DATED_ROWS && onlyStraysAreLeft()) {
        note(row, "passed over stray cells below the table");
        ended = true;
      } else if (isComment(row)) {
        if (hasNumber(row)) {
          note(row, "passed over a row that starts with #");
        }
        drop(1);
      } else if (holdsValues(row) ? !passesSummary(row) : !passesText(row)) {
        return accept(row);
      }
    }
    return null;
  }

  /** The row so many after the next one to be judged; null past the end of the file. */
  public @Nullable Row peek(int distance) throws IOException {
    return ahead.peek(distance);
  }

  /**
   * The next rows of values, as far as they need no judging; null if the next one does. Takes the
   * positions of the numbers whose decimal mark is still open.
   */
  public @Nullable PlainRows nextPlain(int[] unsettled) throws IOException {
    PlainTest test = plain;
    boolean settled = rows > 0 && blankRun == 0 && (dateColumn < 0 || datedRows == DATED_ROWS);
    RowBlock block = settled && !ended && ahead.isEmpty() ? source.block() : null;
    PlainRows found = block == null || test == null ? null : test.leading(block, unsettled);
    if (block == null || found == null || found.count() == 0) {
      return null;
    }
    block.taken += found.count();
    rows += found.count();
    last = found.row(found.count() - 1);
    keyColumn = keyColumn == 0 ? 0 : -1;
    return found;
  }

  /** Whether a row below the present one belongs to a sample of the table's values. */
  public boolean isOrdinary(Row row) {
    return row.width() == types.size()
        && row.initial(0) != '#'
        && hasNumber(row)
        && !summaries.mentions(row.label());
  }

  private void drop(int count) {
    ahead.drop(count);
  }

  /** From the first row with a wanted number that cannot be a comment. */
  private void findTypes() throws IOException {
    Row model = requireNonNull(peek(0));
    for (int i = 0; i < MOST_TEXT_ROWS; i++) {
      Row row = peek(i);
      if (row == null) {
        break;
      }
      if (hasNumber(row)
          && !isCodes(row)
          && (!hasNumber(model) || isCodes(model) || model.cell(0).startsWith("#"))) {
        model = row;
      }
      if (hasNumber(model) && !isCodes(model) && !model.cell(0).startsWith("#")) {
        break;
      }
    }
    Row first = model;
    if (layout.hasNoHeader() && first.width() > Arrays.stream(header.positions()).max().orElse(0)) {
      header = Header.numbered(first.width(), wanted, header.line());
    }
    types =
        IntStream.range(0, header.cells().size())
            .mapToObj(i -> CellType.of(Row.unquoted(first.cell(i))))
            .toList();
    int[] numbers =
        IntStream.range(0, wanted.size())
            .filter(i -> wanted.get(i).numeric())
            .map(i -> header.positions()[i])
            .toArray();

    dateColumn = types.indexOf(CellType.DATE);
    plain =
        new PlainTest(
            first.width() > Arrays.stream(header.positions()).max().orElse(0)
                ? first.width()
                : types.size(),
            types.size(),
            numbers,
            dateColumn,
            summaries);
    keyColumn =
        IntStream.range(0, types.size()).filter(i -> !first.isEmpty(i)).findFirst().orElse(-1);
  }

  /** Whether each row to the end lacks the cell that all rows had, or is a lone one far below. */
  private boolean onlyStraysAreLeft() throws IOException {
    long columns = types.stream().filter(type -> type != CellType.BLANK).count();
    int distance = 0;
    for (Row row = peek(0); row != null; row = peek(++distance)) {
      List<String> filled = row.cells().stream().filter(cell -> !cell.isEmpty()).toList();
      boolean lone =
          filled.size() == 1 && blankRun > 1 && CellType.of(filled.get(0)) != CellType.DATE;
      boolean keyless = keyColumn >= 0 && row.isEmpty(keyColumn) && filled.size() < columns;
      if (!filled.isEmpty() && (columns < 2 || !(lone || keyless))) {
        return false;
      }
    }
    return true;
  }

  /** A label may start with # too, so a comment must also fail to fit the table. */
  private boolean isComment(Row row) {
    String first = row.cell(0);
    if (!first.startsWith("#") || first.matches("#[A-Z][A-Z/0]+[!?]?") || layout.isMissing(first)) {
      return false;
    }
    boolean fits =
        hasNumber(row)
            && !types.get(0).isValue()
            && (!first.matches("(?s)#( .*)?")
                || (fitsDates(row) && row.width() == header.cells().size()));
    return !fits && !repeatsHeader(row);
  }

  private boolean fitsDates(Row row) {
    return IntStream.range(0, types.size())
        .allMatch(i -> types.get(i) != CellType.DATE || CellType.of(row.cell(i)) == CellType.DATE);
  }

  /** Whether a wanted number is there, or else some cell has the type of its column. */
  private boolean holdsValues(Row row) {
    // Below a blank line, a row with no date is a note, whatever number it holds.
    if (hasLabelForDate(row)
        || isCodes(row)
        || (blankRun > 0
            && datedRows == DATED_ROWS
            && dateColumn >= 0
            && row.isEmpty(dateColumn)
            && !row.cell(0).isEmpty())) {
      return false;
    }
    return hasNumber(row)
        || IntStream.range(0, types.size())
            .anyMatch(i -> types.get(i).isValue() && CellType.of(row.cell(i)) == types.get(i));
  }

  /** Whether words stand where the rows above have a date. */
  private boolean hasLabelForDate(Row row) {
    String cell = dateColumn < 0 || datedRows < DATED_ROWS ? "" : row.cell(dateColumn);
    return !cell.isEmpty()
        && Character.isLetter(cell.charAt(0))
        && CellType.of(cell) == CellType.TEXT;
  }

  private boolean isCodes(Row row) {
    return rows == 0
        && row.width() > 1
        && row.cells().stream()
            .allMatch(cell -> cell.isBlank() || COLUMN_CODE.matcher(cell.strip()).matches());
  }

  private boolean hasNumber(Row row) {
    for (int i = 0; i < wanted.size(); i++) {
      if (wanted.get(i).numeric()
          && !Double.isNaN(row.plainNumber(header.positions()[i], DecimalMark.POINT))) {
        return true;
      }
      String cell = wanted.get(i).numeric() ? row.cell(header.positions()[i]) : "";
      if (!cell.isEmpty() && (DecimalMark.isNumber(cell) || CellType.of(cell) == CellType.NUMBER)) {
        return true;
      }
    }
    return false;
  }

  /** A row labelled as a total is one if it lacks what the others have, or closes the table. */
  private boolean passesSummary(Row row) throws IOException {
    String label = row.label();
    if (rows == 0 || !summaries.mentions(label)) {
      return false;
    }
    boolean lacks =
        IntStream.range(0, types.size())
            .anyMatch(
                i ->
                    (types.get(i) == CellType.DATE && CellType.of(row.cell(i)) != CellType.DATE)
                        || (types.get(i) == CellType.NUMBER && row.cell(i).equals(label)));
    Row below = peek(1);
    boolean category =
        types.contains(CellType.DATE)
            || (last != null && label.equals(last.label()))
            || (below != null && below.label().equals(label));
    if (lacks || (!category && summaries.isTotal(label) && closesTable())) {
      note(row, "passed over a summary row");
      drop(1);
      return true;
    }
    return false;
  }

  private boolean closesTable() throws IOException {
    for (int i = 1; i < MOST_TEXT_ROWS; i++) {
      Row row = peek(i);
      if (row == null || (hasNumber(row) && !summaries.mentions(row.label()))) {
        return row == null;
      }
    }
    return true;
  }

  /**
   * Judges a row with no values by the text that it starts. False if it is a spoilt row of values.
   */
  private boolean passesText(Row first) throws IOException {
    if (rows == 0 && isBelowHeader(first)) {
      note(first, "passed over a line of units or names below the header");
      drop(1);
      return true;
    }
    boolean otherHeader = false;
    int length = 0;
    Row row = first;
    for (;
        row != null && length < MOST_TEXT_ROWS && !holdsValues(row) && !repeatsHeader(row);
        row = peek(++length)) {
      long names = namesForValues(row);
      otherHeader |= !hasNumber(row) && (names > 1 || (names > 0 && (blankRun > 0 || length > 0)));
    }
    if (row != null && repeatsHeader(row)) {
      note(row, "the header stands again, as in joined files, and the rows below it were read on");
      header =
          Header.match(row.cells().stream().map(Row::unquoted).toList(), wanted, row.line(), true);
      types = List.of();
      rows = 0;
      drop(length + 1);
    } else if (row == null
        ? blankRun > 0 || otherHeader || hasLabelForDate(first) || isSentence(first)
        : otherHeader && rows > 0) {
      note(
          first,
          row == null
              ? "passed over the totals or notes from this line to the end"
              : "the table ends here, and another one below it was passed over."
                  + layout.advice("To read that one, set '%s.skip'."));
      ended = true;
    } else if (hasLabelForDate(first)
        && (hasNumber(first) ? summaries.mentions(first.label()) : isSentence(first))) {
      note(first, "passed over a row with words in place of its date");
      drop(1);
    } else {
      return false;
    }
    return true;
  }

  /** Words or dashes stand where values will, and none of them is a spoilt number. */
  private boolean isBelowHeader(Row row) {
    return isCodes(row)
        || (dateColumn >= 0 && row.cells().stream().allMatch(DecimalMark::isMissing))
        || (namesForValues(row) > 0
            && row.cells().stream()
                .noneMatch(cell -> cell.strip().matches("(?s)[-+\u2212\"]?[.,]?\\d.*")));
  }

  private long namesForValues(Row row) {
    return IntStream.range(0, types.size())
        .filter(i -> types.get(i).isValue() && CellType.of(row.cell(i)) == CellType.TEXT)
        .filter(i -> !layout.isMissing(row.cell(i)))
        .count();
  }

  /** Also the end of a Markdown code block, around a table that was pasted from a chat. */
  private boolean isSentence(Row row) {
    String first = row.cell(0);
    boolean alone =
        source.alignment() == RowSource.Alignment.BY_COUNT
            || row.cells().stream().skip(1).allMatch(String::isBlank);
    return alone
        && String.join(" ", row.cells()).strip().matches("(?s)```|[\\p{L}*#(\u00A9].* .*")
        && !layout.isMissing(first);
  }

  private boolean repeatsHeader(Row row) {
    Function<List<String>, Set<String>> names =
        cells ->
            cells.stream()
                .map(cell -> Header.plain(Row.unquoted(cell.replace("\uFEFF", ""))))
                .filter(cell -> !cell.isEmpty())
                .collect(Collectors.toSet());
    return !layout.hasNoHeader() && names.apply(row.cells()).equals(names.apply(header.cells()));
  }

  private Row accept(Row row) {
    requireAligned(row);
    // An open quote swallows the rows below it, which would otherwise vanish unnoticed.
    if (row.spansLines()
        && row.cells().stream().anyMatch(cell -> cell.lines().count() > MOST_LINES_IN_CELL)) {
      throw new Place(file, row.line(), "")
          .error("a quoted cell runs over many lines", "Maybe a quote is not closed.");
    }
    if (blankRun > 0 && rows > 0) {
      note(row, "passed over a blank line above this row");
    }
    if (datedRows < DATED_ROWS
        && dateColumn >= 0
        && CellType.of(row.cell(dateColumn)) == CellType.DATE) {
      datedRows++;
    }
    blankRun = 0;
    rows++;
    last = row;
    keyColumn = keyColumn >= 0 && row.isEmpty(keyColumn) ? -1 : keyColumn;
    drop(1);
    return row;
  }

  /** A cell past the header is a stray one, unless it may have been pushed there. */
  private void requireAligned(Row row) {
    int width = header.cells().size();
    RowSource.Alignment alignment = source.alignment();
    boolean moved =
        alignment == RowSource.Alignment.BY_COUNT
            ? row.width() != width
            : alignment == RowSource.Alignment.BY_DELIMITER
                && !row.isEmpty(width)
                && !(types.get(width - 1).isValue()
                    && CellType.of(row.cell(width - 1)) == types.get(width - 1)
                    && row.cell(width).matches("[\\p{L}*#<(].*")
                    && row.width() == width + 1);
    if (moved) {
      throw new Place(file, row.line(), "")
          .error(
              "the row has " + row.width() + " cells and the header has " + width,
              (alignment == RowSource.Alignment.BY_COUNT
                      ? "Between spaces an empty cell cannot be seen; maybe write NA."
                      : "Maybe a number holds the delimiter and needs quotes.")
                  + layout.advice("If the line is wrongly cut, set '%s.delimiter'."));
    }
    for (int i = width; i < row.width(); i++) {
      if (!row.cell(i).isEmpty()) {
        note(row, "passed over a cell that stands under no header");
        return;
      }
    }
  }

  private void note(Row row, String what) {
    passed.computeIfAbsent(what, absent -> new IntSummaryStatistics()).accept(row.line());
  }

  /** One line for each kind of row that was passed over. */
  public List<String> notes() {
    List<String> all = new ArrayList<>();
    passed.forEach(
        (text, lines) -> {
          String more = ", here and in " + (lines.getCount() - 1) + " more place(s)";
          all.add(file + ":" + lines.getMin() + ": " + text + (lines.getCount() > 1 ? more : ""));
        });
    return all;
  }
}
