package org.polgrad.model.data;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.model.data.RowSource.Row;

/**
 * Streams the wanted columns of a table. It passes over titles, comments, a units line, blank rows
 * and closing totals, and says so in its notes.
 */
public final class Table implements Closeable {
  /** How far to read ahead for a number that settles the decimal mark. */
  private static final int EVIDENCE_ROWS = 100_000;

  private static final int CLOSING_ROWS = 50;
  private static final Pattern TOTAL =
      Pattern.compile(
          "(grand"
              + " |sub)?(totals?|totale|totaal|sum|summe|somme|suma|gesamt(summe)?|insgesamt|average|mean|mittelwert)\\b.*");
  private static final Pattern COLUMN_FORMAT = Pattern.compile("\\d+[sdn]");

  private final RowSource source;
  private final Header header;
  private final String file;
  private final List<Header.Wanted> wanted;
  private final int[] positions;
  private final @Nullable DecimalMark[] marks;
  private final String markSetting;
  private final Deque<Row> ahead = new ArrayDeque<>();
  private final List<String> notes = new ArrayList<>();
  private Row row = new Row(List.of(), 0);
  private int rows;
  private int blankRun;
  private int blanksBetweenRows;

  /**
   * Reads up to the header.
   *
   * @param mark the decimal mark, when the user has stated it
   * @param markSetting how the user states it, with %s for its name
   */
  public Table(
      InputStream in,
      String file,
      List<Header.Wanted> wanted,
      @Nullable DecimalMark mark,
      String markSetting)
      throws IOException {
    this(RowSource.open(in, file, wanted, null), file, wanted, mark, markSetting);
  }

  Table(
      RowSource source,
      String file,
      List<Header.Wanted> wanted,
      @Nullable DecimalMark mark,
      String markSetting) {
    this.source = source;
    this.header = source.header();
    notes.addAll(source.notes());
    this.file = file;
    this.wanted = wanted;
    this.positions = header.positions();
    this.marks = new DecimalMark[wanted.size()];
    this.markSetting = markSetting;
    Arrays.fill(marks, mark);
  }

  /** Moves to the next row of values; false at the end. */
  public boolean next() throws IOException {
    for (Row next = take(); next != null; next = take()) {
      if (isBlank(next)) {
        blankRun++;
      } else if (rows == 0 && isUnits(next)) {
        notes.add(file + ":" + next.line() + ": passed over a line of units below the header");
      } else if (!isComment(next)) {
        if (isClosing(next) && onlyClosingRowsFollow()) {
          notes.add(
              file
                  + ":"
                  + next.line()
                  + ": passed over the totals or notes from this line to the end");
          break;
        }
        accept(next);
        return true;
      }
    }
    if (blanksBetweenRows > 0) {
      notes.add(file + ": passed over " + blanksBetweenRows + " blank line(s) between rows");
    }
    return false;
  }

  /** The text of a wanted column in the current row. */
  public String text(int column) {
    return CsvRows.unquoted(row.cell(positions[column]));
  }

  /** The number in a wanted column of the current row; NaN when the value is missing. */
  public double number(int column) throws IOException {
    String cell = row.cell(positions[column]);
    DecimalMark mark = marks[column];
    double value = (mark == null ? DecimalMark.POINT : mark).parse(cell);
    if (mark == null
        && (cell.indexOf('.') >= 0 || cell.indexOf(',') >= 0)
        && DecimalMark.isNumber(cell)) {
      marks[column] = settleMark(column, cell);
      return number(column);
    }
    if (!Double.isNaN(value) || DecimalMark.isMissing(cell)) {
      return value;
    }
    if (cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false")) {
      return cell.equalsIgnoreCase("true") ? 1 : 0;
    }
    if (DecimalMark.isNumber(cell)) {
      throw place(column)
          .error(
              Text.quote(cell) + " has another decimal mark than the column",
              "Maybe correct it, or " + markChoices());
    }
    throw place(column)
        .error(
            Text.quote(cell) + " is not a number", "Maybe correct it, or remove a unit from it.");
  }

  /** The same for a value that must be there. */
  public double required(int column, String fix) throws IOException {
    double value = number(column);
    if (Double.isNaN(value)) {
      throw place(column).error("the value is missing", fix);
    }
    return value;
  }

  /** Where a wanted column's cell of the current row stands. */
  public Place place(int column) {
    return new Place(
        file, row.line(), "column " + Text.quote(header.cells().get(positions[column])));
  }

  public int line() {
    return row.line();
  }

  /** Whether the current row lacks the label or date in its first cell, as a row of sums would. */
  boolean isUnlabelled() {
    return row.cell(0).isEmpty();
  }

  /** What was passed over so far. */
  public List<String> notes() {
    return List.copyOf(notes);
  }

  @Override
  public void close() throws IOException {
    source.close();
  }

  private void accept(Row next) {
    int width = header.cells().size();
    for (int i = width; i < next.cells().size(); i++) {
      if (!next.cell(i).isEmpty()) {
        throw new Place(file, next.line(), "")
            .error(
                "the row has " + next.cells().size() + " cells and the header has " + width,
                "Maybe a number holds the delimiter and needs quotes.");
      }
    }
    for (int i = 0; i < next.cells().size(); i++) {
      // An open quote swallows the rows below it, which would otherwise vanish unnoticed.
      if (next.cells().get(i).indexOf('\n') >= 0
          && next.cells().get(i).lines().count() > CLOSING_ROWS) {
        throw new Place(file, next.line(), "")
            .error("a quoted cell runs over many lines", "Maybe a quote is not closed.");
      }
    }
    blanksBetweenRows += rows > 0 ? blankRun : 0;
    blankRun = 0;
    rows++;
    row = next;
  }

  private DecimalMark settleMark(int column, String cell) throws IOException {
    DecimalMark own = DecimalMark.provenBy(cell);
    if (own != null) {
      return own;
    }
    DecimalMark others = provenBy(row);
    DecimalMark implied = cell.indexOf('.') >= 0 ? source.impliedMark() : null;
    for (DecimalMark mark : marks) {
      others = others == null ? mark : others;
    }
    Iterator<Row> buffered = List.copyOf(ahead).iterator();
    for (int i = 0;
        i < EVIDENCE_ROWS && own == null && !(implied != null && others == implied);
        i++) {
      Row later = buffered.hasNext() ? buffered.next() : readAhead();
      if (later == null) {
        break;
      }
      own = DecimalMark.provenBy(later.cell(positions[column]));
      others = others == null ? provenBy(later) : others;
    }
    DecimalMark mark = own != null ? own : others != null ? others : implied;
    if (mark == null) {
      throw place(column)
          .error(
              Text.format(
                  "%s could be %s or %s, and no other number settles it",
                  Text.quote(cell),
                  Text.number(DecimalMark.POINT.parse(cell)),
                  Text.number(DecimalMark.COMMA.parse(cell))),
              "Please " + markChoices());
    }
    return mark;
  }

  private static @Nullable DecimalMark provenBy(Row evidence) {
    for (String cell : evidence.cells()) {
      DecimalMark mark = DecimalMark.provenBy(cell.strip());
      if (mark != null) {
        return mark;
      }
    }
    return null;
  }

  private String markChoices() {
    return Text.format(
        "state the mark with %s or %s.",
        Text.format(markSetting, "point"), Text.format(markSetting, "comma"));
  }

  private @Nullable Row take() throws IOException {
    return ahead.isEmpty() ? source.next() : ahead.removeFirst();
  }

  private @Nullable Row readAhead() throws IOException {
    Row later = source.next();
    if (later != null) {
      ahead.addLast(later);
    }
    return later;
  }

  private boolean onlyClosingRowsFollow() throws IOException {
    boolean ended = false;
    while (!ended
        && ahead.stream().filter(later -> !isBlank(later)).count() < CLOSING_ROWS
        && ahead.size() < EVIDENCE_ROWS) {
      Row later = readAhead();
      ended = later == null;
      if (later != null && !isBlank(later) && !isClosing(later)) {
        return false;
      }
    }
    return ended && ahead.stream().allMatch(later -> isBlank(later) || isClosing(later));
  }

  private static boolean isBlank(Row candidate) {
    for (String cell : candidate.cells()) {
      if (!cell.isBlank()) {
        return false;
      }
    }
    return true;
  }

  private boolean isComment(Row candidate) {
    String first = candidate.cell(0);
    return first.startsWith("#")
        && (first.length() == 1
            || first.charAt(1) == ' '
            || (!hasNumber(candidate) && !first.matches("#[A-Z/0\\d]+[!?]?")));
  }

  private boolean isUnits(Row candidate) {
    List<String> cells =
        candidate.cells().stream().map(String::strip).filter(cell -> !cell.isEmpty()).toList();
    if (cells.size() > 1
        && cells.stream().allMatch(cell -> COLUMN_FORMAT.matcher(cell).matches())) {
      return true;
    }
    boolean words =
        IntStream.range(0, positions.length)
            .anyMatch(
                i ->
                    wanted.get(i).numeric()
                        && !DecimalMark.isMissing(candidate.cell(positions[i])));
    // A line such as (1), (2) numbers the columns.
    boolean values =
        cells.stream()
            .anyMatch(
                cell ->
                    DecimalMark.isNumber(cell)
                        && (cells.size() == 1 || !cell.matches("\\(\\d\\d?\\)")));
    return words
        && !values
        && !isComment(candidate)
        && cells.stream()
            .noneMatch(cell -> cell.matches("(?is)[-+\u2212\"]?[.,]?\\d.*|true|false"));
  }

  /** A labelled row of totals, or a note that stands alone in the first cell. */
  private boolean isClosing(Row candidate) {
    String first = candidate.cell(0);
    // The end of a Markdown code block, around a table that was pasted from a chat.
    if (first.equals("```")) {
      return true;
    }
    if (first.isEmpty()
        || !(Character.isLetter(first.charAt(0)) || "*#(\u00A9".indexOf(first.charAt(0)) >= 0)) {
      return false;
    }
    if (TOTAL.matcher(first.toLowerCase(Locale.ROOT)).matches()) {
      return true;
    }
    return first.indexOf(' ') > 0
        && !hasNumber(candidate)
        && candidate.cells().stream().skip(1).allMatch(String::isBlank);
  }

  private boolean hasNumber(Row candidate) {
    return Arrays.stream(positions)
        .anyMatch(position -> DecimalMark.isNumber(candidate.cell(position)));
  }
}
