package org.polgrad.table.assemble;

import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/** How many rows of a file can be held, and the refusal of one that has more. */
final class SizeLimit {
  /** Row numbers must be exact in float32. */
  static final int MOST_PERIODS = 16_000_000;

  /** Lines are counted in an int. */
  private static final int MOST_LINES = 2_000_000_000;

  /** While rows are sorted and put into periods, they take up to this much more room. */
  private static final double WORKING_ROOM = 2;

  private final FileSpec spec;
  private final long memory;

  /** A row's values, its series, line and index, and its time with the calendar that follows. */
  private final int bytesPerRow;

  /** Takes the bytes that Java may use. */
  SizeLimit(FileSpec spec, long memory) {
    this.spec = spec;
    this.memory = memory;
    bytesPerRow = 8 * spec.columns().size() + 12 + (spec.time() == null ? 8 : 32);
  }

  int mostRows() {
    return (int) Math.min(spec.combinesRows() ? MOST_LINES : MOST_PERIODS, memory / bytesPerRow);
  }

  /** Takes the rows so far, and the share of the file that they came from. */
  BadInputException refusal(long rows, double share) {
    double all = (double) rows / Math.max(share, 1e-9);
    long gigabytes = (long) Math.ceil(WORKING_ROOM * all * bytesPerRow / (1L << 30));
    String size =
        Text.format(
            "the file has %s %,d rows to read, which need about %d GB of memory",
            share < 1 ? "about" : "at least", (long) all, gigabytes);
    return all > MOST_PERIODS && !spec.combinesRows()
        ? Place.of(spec.file())
            .error(
                Text.format("%s, and data may have %,d periods at most", size, MOST_PERIODS),
                "Maybe keep a part with 'where', or make longer periods with 'every' and"
                    + " 'combine'.")
        : Place.of(spec.file())
            .error(
                Text.format("%s, and Java may use %.1f GB", size, (double) memory / (1L << 30)),
                Text.format(
                    "Maybe set JAVA_OPTS=-Xmx%dg, read fewer columns, or keep a part with 'where'.",
                    Math.max(gigabytes, 1 + (memory >> 30))));
  }
}
