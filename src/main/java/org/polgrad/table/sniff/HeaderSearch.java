package org.polgrad.table.sniff;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;

/** Picks the header among a file's first lines: the best match that stands above the numbers. */
public final class HeaderSearch {
  private static final int MAX_LINES = 500;

  /** A block of metadata has a row or two of values, so a loose match needs more than that. */
  private static final int CONVINCING_ROWS = 3;

  private final List<Header.Wanted> wanted;
  private final Layout layout;
  private final boolean spaced;
  private @Nullable Header best;
  private int rowsBelow;
  private int lines;
  private int filledLine;
  private List<CellType> typesAbove = List.of();

  /**
   * Takes whether spaces divide the cells. Then any sentence has cells, and needs more evidence.
   */
  public HeaderSearch(List<Header.Wanted> wanted, Layout layout, boolean spaced) {
    this.wanted = wanted;
    this.layout = layout;
    this.spaced = spaced;
  }

  /**
   * Takes the next line.
   *
   * @param asHeader its cells if it were the header; none if it cannot be
   */
  public void offer(Row row, List<String> asHeader) {
    if (row.line() <= layout.skip()) {
      return;
    }
    lines++;
    if (layout.hasNoHeader()
        && !isComplete()
        && !asHeader.isEmpty()
        && !row.cell(0).startsWith("#")
        && row.cells().stream().anyMatch(DecimalMark::isNumber)
        && (best == null || row.width() > best.cells().size())) {
      // Records of other kinds may stand above the wanted ones, and be shorter.
      best = Header.numbered(row.width(), wanted, best == null ? row.line() - 1 : best.line());
    }
    List<CellType> types = row.cells().stream().map(cell -> CellType.of(cell.strip())).toList();
    // A row like the one above it is no header, whatever it holds.
    boolean alike = types.equals(typesAbove) && types.stream().anyMatch(CellType::isValue);
    typesAbove = types;
    if (holdsValues(row)) {
      rowsBelow++;
    } else if (layout.header() == null ? !alike : layout.header() && row.line() == firstLine(row)) {
      consider(Header.match(asHeader, wanted, row.line(), layout.header() != null));
    }
  }

  private int firstLine(Row row) {
    filledLine = filledLine == 0 && !row.isBlank() ? row.line() : filledLine;
    return filledLine;
  }

  private boolean holdsValues(Row row) {
    if (best == null
        || !best.isComplete()
        || row.cell(0).startsWith("# ")
        || (spaced && row.width() != best.cells().size())) {
      return false;
    }
    return wanted.isEmpty()
        || Arrays.stream(best.positions())
            .anyMatch(position -> position >= 0 && CellType.of(row.cell(position)).isValue());
  }

  /**
   * Of two equal matches the later wins. With no match at all, the first widest line makes the most
   * helpful message.
   */
  private void consider(Header candidate) {
    if (candidate.width() == 0 || (best != null && candidate.cells().equals(best.cells()))) {
      return;
    }
    int order = best == null ? 1 : Header.BY_MATCH.compare(candidate, best);
    if (best != null && order == 0 && rowsBelow == 0) {
      order = Long.compare(candidate.width(), best.width());
      order = candidate.found() > 0 && (order == 0 || spaced) ? 1 : order;
    }
    if (order > 0) {
      best = candidate;
      rowsBelow = 0;
    }
  }

  /** Whether further lines could not change the result. */
  public boolean isOver() {
    return lines >= MAX_LINES
        || (best != null
            && rowsBelow >= (best.exact() == wanted.size() && !spaced ? 1 : CONVINCING_ROWS));
  }

  public boolean hasValues() {
    return rowsBelow > 0;
  }

  public @Nullable Header best() {
    return best;
  }

  public boolean isComplete() {
    return best != null && best.isComplete();
  }

  public Header result(String file) {
    if (best == null) {
      throw Place.of(file)
          .error(
              layout.skip() > 0 ? "no table is left below the skipped lines" : "the file is empty",
              "It needs a header line and rows of numbers.");
    }
    best.verify(wanted, file, layout);
    return best;
  }
}
