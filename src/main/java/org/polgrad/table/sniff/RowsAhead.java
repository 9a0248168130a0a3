package org.polgrad.table.sniff;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The rows of a source, any of which can be looked at before its turn. */
final class RowsAhead {
  private final RowSource source;
  private final Predicate<Row> admitted;
  private final List<Row> rows = new ArrayList<>();
  private int taken;

  RowsAhead(RowSource source, Predicate<Row> admitted) {
    this.source = source;
    this.admitted = admitted;
  }

  /** The row so many after the next one; null past the end of the file. */
  @Nullable Row peek(int distance) throws IOException {
    while (rows.size() <= taken + distance) {
      Row later = source.next();
      if (later == null) {
        return null;
      }
      if (admitted.test(later)) {
        rows.add(later);
      }
    }
    return rows.get(taken + distance);
  }

  boolean isEmpty() {
    return rows.isEmpty();
  }

  void drop(int count) {
    taken += count;
    if (taken == rows.size()) {
      rows.clear();
      taken = 0;
    } else if (taken >= rows.size() / 2) {
      rows.subList(0, taken).clear();
      taken = 0;
    }
  }
}
