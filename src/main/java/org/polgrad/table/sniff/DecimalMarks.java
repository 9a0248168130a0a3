package org.polgrad.table.sniff;

import java.io.IOException;
import java.util.Arrays;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The decimal mark of each wanted column. It is found once, from a sample of the rows. */
public final class DecimalMarks {
  /** How many cells to read ahead for a number that settles the mark. */
  private static final int EVIDENCE_CELLS = 1_000_000;

  private final TableBody body;
  private final @Nullable DecimalMark stated;
  private final @Nullable DecimalMark implied;
  private @Nullable DecimalMark[] marks = {};
  private MarkEvidence[] evidence = {};

  /** Takes the mark that the user states, and the one that the file's form implies for 1.234. */
  public DecimalMarks(TableBody body, @Nullable DecimalMark stated, @Nullable DecimalMark implied) {
    this.body = body;
    this.stated = stated;
    this.implied = implied;
  }

  public void addColumn() {
    marks = Arrays.copyOf(marks, marks.length + 1);
    marks[marks.length - 1] = stated;
    evidence = Arrays.copyOf(evidence, marks.length);
    evidence[marks.length - 1] = new MarkEvidence();
  }

  /** Null while no number of the column has had a mark. */
  public @Nullable DecimalMark of(int column) {
    return marks[column];
  }

  /** Takes a number that came with no mark. */
  public void whole(int column, double value) {
    evidence[column].whole(value);
  }

  /** Whether a further whole number could bear on the column's mark. */
  public boolean isWanting(int column) {
    return marks[column] == null && !evidence[column].hasHundreds();
  }

  public static boolean needsMark(Row row, int position) {
    String cell = row.cell(position);
    return !row.isStored(position)
        && (cell.indexOf('.') >= 0 || cell.indexOf(',') >= 0)
        && DecimalMark.isNumber(cell);
  }

  /**
   * Settles a column's mark from a row in which it has one, and the rows below. Null if they leave
   * it open.
   *
   * @param ahead the distance at which the body shows the next of those rows
   * @param labels the positions of columns that hold no quantities
   */
  public @Nullable DecimalMark settle(
      int column, int position, Row first, int ahead, Set<Integer> labels) throws IOException {
    DecimalMark usual = first.cell(position).indexOf('.') >= 0 ? implied : null;
    MarkEvidence seen = evidence[column];
    Arrays.stream(marks).filter(Objects::nonNull).forEach(seen::other);
    long cells = 0;
    int distance = ahead;
    for (Row row = first; row != null; row = body.peek(distance++)) {
      for (int i = 0; i < row.width(); i++) {
        if (i == position) {
          seen.own(row.cell(i));
        } else if (!labels.contains(i) && !row.isStored(i)) {
          seen.other(row.cell(i));
        }
      }
      cells += body.header().cells().size();
      if (seen.isEnough(usual) || cells > EVIDENCE_CELLS) {
        break;
      }
    }
    marks[column] = seen.verdict(usual);
    return marks[column];
  }

  /** Those that are in use. */
  public Set<DecimalMark> found() {
    return Arrays.stream(marks)
        .filter(Objects::nonNull)
        .collect(Collectors.toCollection(TreeSet::new));
  }
}
