package org.polgrad.model.data;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;

/** Picks the header among a file's first lines: the best match that stands above the numbers. */
final class HeaderSearch {
  private static final int MAX_LINES = 500;

  private final List<Header.Wanted> wanted;
  private @Nullable Header best;
  private int lines;

  HeaderSearch(List<Header.Wanted> wanted) {
    this.wanted = wanted;
  }

  /** Whether this row, split as the best header was, shows that the search is over. */
  boolean endsAt(List<String> cells) {
    if (++lines > MAX_LINES) {
      return true;
    }
    if (best == null || !best.isComplete() || (!cells.isEmpty() && cells.get(0).startsWith("# "))) {
      return false;
    }
    RowSource.Row row = new RowSource.Row(cells, 0);
    return wanted.isEmpty()
        || Arrays.stream(best.positions())
            .anyMatch(position -> position >= 0 && DecimalMark.isNumber(row.cell(position)));
  }

  /** Takes a candidate if it is the best so far, and says whether it did. */
  boolean offer(Header candidate) {
    // With no match at all, the first widest line makes the most helpful message.
    boolean better =
        best == null
            || (candidate.rivals(best)
                && (candidate.found() > 0 || candidate.width() > best.width()));
    if (better && candidate.width() > 0) {
      best = candidate;
    }
    return better && candidate.width() > 0;
  }

  boolean isComplete() {
    return best != null && best.isComplete();
  }

  Header result(String file) {
    if (best == null) {
      throw Place.of(file)
          .error("the file is empty", "It needs a header line and rows of numbers.");
    }
    best.verify(wanted, file);
    return best;
  }
}
