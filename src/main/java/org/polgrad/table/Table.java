package org.polgrad.table;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.table.RowSource.Row;

/**
 * Streams the wanted columns of a table as text or as numbers. Its notes say what was passed over.
 */
public final class Table implements Closeable {
  /** How many cells to read ahead for a number that settles the decimal mark. */
  private static final int EVIDENCE_CELLS = 1_000_000;

  private final RowSource source;
  private final TableBody body;
  private final String file;
  private final List<Header.Wanted> wanted;
  private final Layout layout;
  private @Nullable DecimalMark[] marks;
  private MarkEvidence[] evidence;

  /** The header in which the wanted columns were last looked for, and where they stand in it. */
  private @Nullable Header matched;

  private int[] positions = new int[0];
  private final List<String> notes = new ArrayList<>();
  private Row row = new Row(List.of(), 0);

  /** Reads up to the header. */
  public Table(InputStream in, String file, List<Header.Wanted> wanted, Layout layout)
      throws IOException {
    this(in, file, wanted, layout, new SummaryLabels(List.of()));
  }

  Table(
      InputStream in,
      String file,
      List<Header.Wanted> wanted,
      Layout layout,
      SummaryLabels summaries)
      throws IOException {
    FileFormats formats = new FileFormats(wanted, layout);
    this.source = formats.open(in, file, 0);
    this.body = new TableBody(source, file, wanted, layout, summaries);
    this.file = file;
    this.wanted = new ArrayList<>(wanted);
    this.layout = layout;
    this.marks = new DecimalMark[wanted.size()];
    Arrays.fill(marks, layout.mark());
    this.evidence =
        Stream.generate(MarkEvidence::new).limit(wanted.size()).toArray(MarkEvidence[]::new);
    notes.addAll(formats.notes);
    notes.addAll(source.notes());
  }

  /** Moves to the next row of values; false at the end. */
  public boolean next() throws IOException {
    Row next = body.next();
    row = next == null ? row : next;
    return next != null;
  }

  public Header header() {
    return body.header();
  }

  /**
   * Wants one more column of numbers, if the header has it, and gives its number among the wanted.
   */
  public OptionalInt alsoWant(List<String> names) {
    Header.Wanted column = new Header.Wanted(names, false, true, Place.of(file));
    Header found = Header.match(header().cells(), List.of(column), header().line());
    if (found.found() == 0) {
      return OptionalInt.empty();
    }
    found.verify(List.of(column), file, layout);
    wanted.add(column);
    marks = Arrays.copyOf(marks, wanted.size());
    marks[wanted.size() - 1] = layout.mark();
    evidence = Arrays.copyOf(evidence, wanted.size());
    evidence[wanted.size() - 1] = new MarkEvidence();
    matched = null;
    return OptionalInt.of(wanted.size() - 1);
  }

  /** The headers of the columns that nothing wants yet. */
  public List<String> unclaimed() {
    Set<Integer> taken =
        IntStream.range(0, wanted.size()).mapToObj(this::position).collect(Collectors.toSet());
    return IntStream.range(0, header().cells().size())
        .filter(i -> !taken.contains(i))
        .mapToObj(i -> header().cells().get(i).strip())
        .toList();
  }

  private int position(int column) {
    Header header = header();
    int first = header.positions().length;
    if (column < first) {
      return header.positions()[column];
    }
    if (!header.equals(matched)) {
      List<Header.Wanted> later = wanted.subList(first, wanted.size());
      Header found = Header.match(header.cells(), later, header.line());
      found.verify(later, file, layout);
      positions = found.positions();
      matched = header;
    }
    return positions[column - first];
  }

  List<CellType> types() {
    return body.types();
  }

  Row row() {
    return row;
  }

  /** The text of a wanted column in the current row. */
  public String text(int column) {
    return CsvRows.unquoted(row.cell(position(column)));
  }

  /** The current row's text under one of these headers; null if the table has none of them. */
  public @Nullable String textUnder(List<String> names) {
    Header.Wanted column = new Header.Wanted(names, false, false, Place.of(file));
    int position = Header.match(header().cells(), List.of(column), 0).positions()[0];
    return position < 0 ? null : CsvRows.unquoted(row.cell(position));
  }

  /** The number in a wanted column of the current row; NaN when the value is missing. */
  public double number(int column) throws IOException {
    return number(column, 0);
  }

  /** The same so many cells further right, in a run of columns that share their decimal mark. */
  double number(int column, int offset) throws IOException {
    int position = position(column) + offset;
    String cell = row.cell(position);
    if (layout.isStatedMissing(cell)) {
      return Double.NaN;
    }
    DecimalMark mark = row.stored().get(position) ? DecimalMark.POINT : marks[column];
    if (mark == null
        && (cell.indexOf('.') >= 0 || cell.indexOf(',') >= 0)
        && DecimalMark.isNumber(cell)) {
      mark = settleMark(column, offset);
      marks[column] = mark;
    } else if (mark == null) {
      evidence[column].whole(cell);
    }
    double value = (mark == null ? DecimalMark.POINT : mark).parse(cell);
    if (!Double.isNaN(value) || DecimalMark.isMissing(cell)) {
      return value;
    }
    if (DecimalMark.isNumber(cell)) {
      throw place(column, offset)
          .error(
              Text.quote(cell) + " has another decimal mark than the column",
              "Maybe correct it, or " + markChoices());
    }
    if (CellType.of(cell) == CellType.NUMBER) {
      return cell.equalsIgnoreCase("true") ? 1 : 0;
    }
    throw place(column, offset)
        .error(
            Text.quote(cell) + " is not a number",
            "Maybe correct it, or remove a unit from it."
                + layout.advice(
                    header().cells().stream().filter(DecimalMark::isNumber).count() > 1
                        ? "If each row is a series, name its periods under 'across', and its label"
                            + " under '%s.series'."
                        : "If it marks a missing value, list it under '%s.na'."));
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
    return place(column, 0);
  }

  private Place place(int column, int offset) {
    return new Place(
        file, row.line(), "column " + Text.quote(header().cells().get(position(column) + offset)));
  }

  public int line() {
    return row.line();
  }

  /** What was passed over so far. */
  public List<String> notes() {
    return Stream.concat(notes.stream(), body.notes().stream()).toList();
  }

  @Override
  public void close() throws IOException {
    source.close();
  }

  private DecimalMark settleMark(int column, int offset) throws IOException {
    int position = position(column) + offset;
    String cell = row.cell(position);
    DecimalMark implied = cell.indexOf('.') >= 0 ? source.impliedMark() : null;
    MarkEvidence seen = evidence[column];
    Set<Integer> labels =
        IntStream.range(0, wanted.size())
            .filter(i -> !wanted.get(i).numeric())
            .mapToObj(i -> position(i))
            .collect(Collectors.toSet());
    Arrays.stream(marks).filter(Objects::nonNull).forEach(seen::other);
    Row later = row;
    for (int ahead = 0; later != null; later = body.peek(ahead++)) {
      for (int i = 0; i < later.cells().size(); i++) {
        if (i == position) {
          seen.own(later.cell(i));
        } else if (!labels.contains(i) && !later.stored().get(i)) {
          seen.other(later.cell(i));
        }
      }
      if (seen.isEnough(implied) || (long) ahead * header().cells().size() > EVIDENCE_CELLS) {
        break;
      }
    }
    DecimalMark mark = seen.verdict(implied);
    if (mark == null) {
      String point = Text.number(DecimalMark.POINT.parse(cell));
      String comma = Text.number(DecimalMark.COMMA.parse(cell));
      String cause = Text.quote(cell) + " could be " + point + " or " + comma;
      throw place(column, offset)
          .error(cause + ", and no other number settles it", "Please " + markChoices());
    }
    return mark;
  }

  private String markChoices() {
    return Text.format(
        "state the mark with %s or %s.",
        Text.format(layout.markSetting(), "point"), Text.format(layout.markSetting(), "comma"));
  }
}
