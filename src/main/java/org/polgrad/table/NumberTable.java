package org.polgrad.table;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.core.support.TextBytes;
import org.polgrad.table.format.TextLines;
import org.polgrad.table.sniff.DecimalMark;
import org.polgrad.table.sniff.Delimiter;
import org.polgrad.table.sniff.Row;
import org.polgrad.table.sniff.SummaryLabels;

/** A small delimited file of numbers. Rows of text above them and columns of text are labels. */
public final class NumberTable {
  /** It goes into the config, which must stay readable and is stored with each policy. */
  private static final int MOST_VALUES = 100_000;

  private static final int MOST_BYTES = 8_000_000;

  /** The one that gives the most numbers is taken, and on a tie the first. */
  private static final List<Delimiter> DELIMITERS =
      Stream.of('\t', ';', '|', ',', ' ').map(each -> Delimiter.candidates(each).get(0)).toList();

  private final Path file;
  private final char delimiter;
  private final List<Row> lines = new ArrayList<>();
  private List<String> names = List.of();

  private NumberTable(Path file, List<TextLines.Line> text, Delimiter delimiter, boolean header) {
    this.file = file;
    this.delimiter = delimiter.symbol();
    text.forEach(line -> lines.add(new Row(delimiter.split(line.text()), line.number())));
    lines.removeIf(line -> line.cell(0).matches("#( .*)?"));
    for (boolean stated = header; !lines.isEmpty() && (stated || isLabels(lines.get(0))); ) {
      Row above = lines.remove(0);
      stated &= above.isBlank();
      names = above.isBlank() ? names : above.cells();
    }
    // In a single column, an empty line above the last number is a missing value.
    boolean column = lines.stream().allMatch(line -> line.cells().size() <= 1);
    while (!lines.isEmpty() && lines.get(lines.size() - 1).isBlank()) {
      lines.remove(lines.size() - 1);
    }
    lines.removeIf(line -> !column && line.isBlank());
  }

  /**
   * A row with no number, or a first header that starts with an empty corner, as pandas writes it.
   * In a single column, what stands just above the first number and looks like a spoilt one is no
   * label.
   */
  private boolean isLabels(Row line) {
    Row below = lines.size() > 1 ? lines.get(1) : line;
    boolean named = names.stream().filter(name -> !name.isEmpty()).count() > 1;
    boolean corner =
        !named && line.cells().size() > 1 && line.cell(0).isEmpty() && !below.cell(0).isEmpty();
    String first = line.cell(0);
    boolean spoilt =
        numbers(below) > 0
            && below.cells().size() == 1
            && (first.isEmpty()
                ? !names.isEmpty()
                : DecimalMark.isMissing(first)
                    || (!names.isEmpty() && first.matches("(?iU)#.*|.*\\d.*|-?inf(inity)?")));
    return corner || (numbers(line) == 0 && !spoilt);
  }

  /**
   * The rows of numbers, which are all of one length.
   *
   * @param header whether the first row is a header even if it holds numbers
   */
  public static double[][] read(
      Path file, Place askedAt, boolean header, @Nullable DecimalMark stated) {
    List<TextLines.Line> text = text(file, askedAt);
    NumberTable found =
        DELIMITERS.stream()
            .filter(each -> each.symbol() != ',' || stated != DecimalMark.COMMA)
            .map(each -> new NumberTable(file, text, each, header))
            .max(Comparator.comparingLong(NumberTable::score))
            .orElseThrow();
    return found.values(stated != null ? stated : found.mark());
  }

  /** A single name above shows that a comma or a space is part of the numbers. */
  private long score() {
    boolean single =
        names.size() == 1
            && (delimiter == ',' || delimiter == ' ')
            && lines.stream().allMatch(line -> line.cells().size() <= 2);
    return single ? 0 : lines.stream().mapToLong(NumberTable::numbers).sum();
  }

  private static long numbers(Row row) {
    return row.cells().stream().filter(DecimalMark::isNumber).count();
  }

  private static List<TextLines.Line> text(Path file, Place askedAt) {
    try (InputStream in = Files.newInputStream(file)) {
      if (Files.size(file) > MOST_BYTES) {
        throw askedAt.error(
            "'" + file + "' is too large for a constant", "Maybe read it under 'data'.");
      }
      TextLines source = new TextLines(TextBytes.of(in, null), file.toString(), 0);
      List<TextLines.Line> text = new ArrayList<>();
      for (TextLines.Line line = source.next(); line != null; line = source.next()) {
        text.add(line);
      }
      return text;
    } catch (IOException error) {
      throw BadInputException.unreadable(askedAt, file, error);
    }
  }

  private DecimalMark mark() {
    List<String> numbers =
        lines.stream()
            .flatMap(line -> line.cells().stream())
            .filter(DecimalMark::isNumber)
            .toList();
    Optional<DecimalMark> proven =
        numbers.stream().map(DecimalMark::provenBy).filter(Objects::nonNull).findFirst();
    if (proven.isEmpty()
        && delimiter == ';'
        && numbers.stream()
            .anyMatch(cell -> DecimalMark.POINT.parse(cell) != DecimalMark.COMMA.parse(cell))) {
      throw Place.of(file)
          .error(
              "its numbers read with a decimal point and with a decimal comma",
              "Maybe add 'decimal: point' or 'decimal: comma' beside 'file'.");
    }
    return proven.orElse(DecimalMark.POINT);
  }

  private double[][] values(DecimalMark mark) {
    boolean indexed = names.size() > 1 && names.get(0).isEmpty();
    int width = lines.stream().mapToInt(line -> line.cells().size()).max().orElse(0);
    Predicate<String> isValue =
        cell -> DecimalMark.isNumber(cell) || (!cell.isEmpty() && DecimalMark.isMissing(cell));
    int[] columns =
        IntStream.range(indexed ? 1 : 0, width)
            .filter(column -> lines.stream().map(line -> line.cell(column)).anyMatch(isValue))
            .toArray();
    if (columns.length == 0 || (long) columns.length * lines.size() > MOST_VALUES) {
      throw Place.of(file)
          .error(
              columns.length == 0
                  ? "the file holds no numbers"
                  : "the file holds more than " + MOST_VALUES + " numbers",
              "Maybe it is another file, or belongs under 'data'.");
    }
    return lines.stream().map(line -> row(line, columns, mark)).toArray(double[][]::new);
  }

  private double[] row(Row line, int[] columns, DecimalMark mark) {
    Place place = new Place(file.toString(), line.line(), "");
    if (lines.size() > 2
        && line.line() == lines.get(lines.size() - 1).line()
        && line.cells().stream().anyMatch(SummaryLabels::isSum)) {
      throw place.error(
          "the last row is labelled as a total", "Maybe delete it, or give it another label.");
    }
    double[] row =
        Arrays.stream(columns).mapToDouble(column -> mark.parse(line.cell(column))).toArray();
    for (int i = 0; i < row.length; i++) {
      if (Double.isNaN(row[i])) {
        String cell = line.cell(columns[i]);
        throw place.error(
            cell.isEmpty()
                ? "column " + (columns[i] + 1) + " has no number"
                : Text.quote(cell) + " is not a number",
            "A constant can have no gaps. For decimal commas, add 'decimal: comma'.");
      }
    }
    return row;
  }
}
