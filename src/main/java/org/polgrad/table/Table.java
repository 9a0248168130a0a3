package org.polgrad.table;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.table.format.FileFormats;
import org.polgrad.table.sniff.CellType;
import org.polgrad.table.sniff.DecimalMark;
import org.polgrad.table.sniff.DecimalMarks;
import org.polgrad.table.sniff.Dialect;
import org.polgrad.table.sniff.Header;
import org.polgrad.table.sniff.Layout;
import org.polgrad.table.sniff.PlainRows;
import org.polgrad.table.sniff.Row;
import org.polgrad.table.sniff.RowBlock;
import org.polgrad.table.sniff.RowSource;
import org.polgrad.table.sniff.SummaryLabels;
import org.polgrad.table.sniff.TableBody;
import org.polgrad.table.time.CellTexts;

/**
 * Streams the wanted columns of a table as text or as numbers. How the table is written is found
 * from its first rows. A row that fits that plainly is read at once, and any other is judged, so it
 * is read rightly, refused, or passed over with a note.
 */
public final class Table implements Closeable {
  /** The rows from which {@link #sniff} finds the decimal marks. */
  private static final int SAMPLE_ROWS = 50;

  private interface Opening {
    RowSource open(FileFormats formats) throws IOException;
  }

  private final FileFormats formats;
  private final RowSource source;
  private final TableBody body;
  private final String file;
  private final List<Header.Wanted> wanted;
  private final Layout layout;
  private final DecimalMarks marks;

  /** What the user's marks for a missing value could be as numbers. */
  private final double[] missingNumbers;

  /** The header in which the wanted columns were last looked for, and where they stand in it. */
  private @Nullable Header matched;

  private int[] positions = new int[0];
  private final List<String> notes = new ArrayList<>();
  private Row row = new Row(List.of(), 0);

  /** Reads up to the header. */
  public Table(InputStream in, String file, List<Header.Wanted> wanted, Layout layout)
      throws IOException {
    this(
        formats -> formats.open(in, file),
        file,
        wanted,
        layout,
        new SummaryLabels(List.of()),
        cells -> true);
  }

  /**
   * The same for a file or a folder.
   *
   * @param kept takes a row's wanted cells, in a file with no header, and says if it is of the kind
   *     that is read
   */
  public Table(
      Path file,
      List<Header.Wanted> wanted,
      Layout layout,
      SummaryLabels summaries,
      Predicate<IntFunction<String>> kept)
      throws IOException {
    this(formats -> formats.open(file), file.toString(), wanted, layout, summaries, kept);
  }

  private Table(
      Opening opening,
      String file,
      List<Header.Wanted> wanted,
      Layout layout,
      SummaryLabels summaries,
      Predicate<IntFunction<String>> kept)
      throws IOException {
    formats = new FileFormats(wanted, layout);
    try {
      source = opening.open(formats);
    } catch (IOException | RuntimeException error) {
      formats.close();
      throw error;
    }
    int[] at = source.header().positions();
    Predicate<Row> admitted =
        each -> !layout.hasNoHeader() || kept.test(column -> Row.unquoted(each.cell(at[column])));
    this.body = new TableBody(source, file, wanted, layout, summaries, admitted);
    this.file = file;
    this.wanted = new ArrayList<>(wanted);
    this.layout = layout;
    marks = new DecimalMarks(body, layout.mark(), source.impliedMark());
    wanted.forEach(column -> marks.addColumn());
    missingNumbers =
        layout.na().stream()
            .flatMap(text -> Stream.of(DecimalMark.values()).map(mark -> mark.parse(text)))
            .mapToDouble(Double::doubleValue)
            .toArray();
    notes.addAll(formats.notes);
    notes.addAll(source.notes());
  }

  /**
   * At the first row of values, finds the decimal marks from the rows that follow. A column that
   * shows none in them gets its mark where it first has one. A pipe, whose rows must be answered as
   * they come, does without this.
   */
  public void sniff() throws IOException {
    for (int column = 0; column < wanted.size(); column++) {
      int position = position(column);
      Row sampled = wanted.get(column).numeric() && marks.of(column) == null ? row : null;
      for (int ahead = 0; sampled != null && ahead < SAMPLE_ROWS; ahead++) {
        if (DecimalMarks.needsMark(sampled, position)
            && !layout.isStatedMissing(sampled.cell(position))) {
          marks.settle(column, position, sampled, ahead, labels());
          break;
        }
        marks.whole(column, sampled.plainNumber(position, null));
        Row next = body.peek(ahead);
        sampled = next != null && body.isOrdinary(next) ? next : null;
      }
    }
  }

  public Dialect dialect() {
    boolean lined = source.alignment() != RowSource.Alignment.FIXED || source.header().line() > 1;
    int line = lined && !layout.hasNoHeader() ? source.header().line() : 0;
    return new Dialect(source.form(), line, marks.found());
  }

  /** The share of the file that has been read; 1 if that cannot be told. */
  public double shareRead() throws IOException {
    return source.shareRead().isPresent() ? source.shareRead().getAsDouble() : formats.shareRead();
  }

  /** The time zone that the file states for a wanted column, apart from its cells. */
  public @Nullable ZoneId zone(int column) {
    return source.zone(position(column));
  }

  /**
   * From here on the rows are read to the end, and only the cells at these positions are needed.
   * Takes whether most rows will be taken a column at a time.
   */
  public void readInBulk(BitSet needed, boolean mostRows) {
    List<RowBlock.Column> numeric =
        IntStream.range(0, mostRows ? wanted.size() : 0)
            .filter(column -> wanted.get(column).numeric())
            .mapToObj(column -> new RowBlock.Column(position(column), marks.of(column)))
            .toList();
    source.readInBulk(needed, numeric);
  }

  /** Whether {@link #nextPlain} can give rows. */
  public boolean hasBlocks() throws IOException {
    return source.block() != null;
  }

  /** The file's lines, if they can be counted quickly. */
  public OptionalLong countLines() throws IOException {
    return formats.countLines();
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
    marks.addColumn();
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
    return positions()[column];
  }

  @SuppressWarnings("ReferenceEquality") // A header is replaced only where it stands again.
  private int[] positions() {
    Header header = header();
    if (header != matched) {
      List<Header.Wanted> later = wanted.subList(header.positions().length, wanted.size());
      Header found = Header.match(header.cells(), later, header.line());
      found.verify(later, file, layout);
      positions =
          IntStream.concat(Arrays.stream(header.positions()), Arrays.stream(found.positions()))
              .toArray();
      matched = header;
    }
    return positions;
  }

  /** The next rows of values, as far as they need no judging; null if {@link #next} must go on. */
  public @Nullable PlainRows nextPlain() throws IOException {
    return body.nextPlain(
        IntStream.range(0, wanted.size())
            .filter(column -> wanted.get(column).numeric() && marks.of(column) == null)
            .map(this::position)
            .toArray());
  }

  /** Makes one of such rows the current one. */
  public void moveTo(PlainRows rows, int index) {
    row = rows.row(index);
  }

  public CellTexts cells(PlainRows rows, int column) {
    return rows.cells(position(column));
  }

  /** What {@link #number} gives in each of such rows. */
  public void numbers(PlainRows rows, int column, double[] values) throws IOException {
    rows.parse(position(column), marks.of(column), values);
    for (int i = 0; i < rows.count(); i++) {
      if (Double.isNaN(values[i]) || isMissingNumber(values[i])) {
        moveTo(rows, i);
        values[i] = number(column);
      }
    }

    for (int i = 0; i < rows.count() && marks.isWanting(column); i++) {
      marks.whole(column, values[i]);
    }
  }

  private boolean isMissingNumber(double value) {
    for (double missing : missingNumbers) {
      if (value == missing) {
        return true;
      }
    }
    return false;
  }

  public List<CellType> types() {
    return body.types();
  }

  public Row row() {
    return row;
  }

  /** The text of a wanted column in the current row. */
  public String text(int column) {
    return Row.unquoted(row.cell(position(column)));
  }

  /** The current row's text under one of these headers; null if the table has none of them. */
  public @Nullable String textUnder(List<String> names) {
    Header.Wanted column = new Header.Wanted(names, false, false, Place.of(file));
    int position = Header.match(header().cells(), List.of(column), 0).positions()[0];
    return position < 0 ? null : Row.unquoted(row.cell(position));
  }

  /** The number in a wanted column of the current row; NaN when the value is missing. */
  public double number(int column) throws IOException {
    return number(column, 0);
  }

  /** The same so many cells further right, in a run of columns that share their decimal mark. */
  public double number(int column, int offset) throws IOException {
    int position = position(column) + offset;
    DecimalMark mark = marks.of(column);
    double value = row.plainNumber(position, mark);
    if (mark == null && !row.isStored(position)) {
      marks.whole(column, value);
    }
    boolean plain = Double.isNaN(value) ? row.isEmpty(position) : !isMissingNumber(value);
    return plain ? value : judged(column, offset);
  }

  /** A cell that is no plain number under its column's mark. */
  private double judged(int column, int offset) throws IOException {
    int position = position(column) + offset;
    String cell = row.cell(position);
    if (layout.isStatedMissing(cell)) {
      return Double.NaN;
    }
    DecimalMark mark = row.isStored(position) ? DecimalMark.POINT : marks.of(column);
    if (mark == null && DecimalMarks.needsMark(row, position)) {
      mark = settleMark(column, offset);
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
    try (formats) {
      source.close();
    }
  }

  private Set<Integer> labels() {
    return IntStream.range(0, wanted.size())
        .filter(i -> !wanted.get(i).numeric())
        .mapToObj(this::position)
        .collect(Collectors.toSet());
  }

  private DecimalMark settleMark(int column, int offset) throws IOException {
    int position = position(column) + offset;
    String cell = row.cell(position);
    DecimalMark mark = marks.settle(column, position, row, 0, labels());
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
