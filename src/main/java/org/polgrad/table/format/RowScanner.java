package org.polgrad.table.format;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.ByteWords;
import org.polgrad.core.support.Place;
import org.polgrad.table.sniff.Row;
import org.polgrad.table.sniff.RowBlock;

/**
 * Cuts delimited text into rows, a block at a time. A quote opens a cell only at its start, and
 * what follows the closing one belongs to the cell. It makes no string, and takes text with no
 * quotes eight bytes at a time, which is several times as fast as a CSV library.
 */
public final class RowScanner implements Closeable {

  private static final int BLOCK = 1 << 17;

  /** So few lines are not worth a thread. */
  private static final int FEW_LINES = 10_000;

  private static final int MOST_BYTES = 1 << 24;

  private final InputStream in;
  private final byte delimiter;
  private final String file;
  private @Nullable RowBlock block;
  private boolean bulk;
  private List<RowBlock.Column> numeric = List.of();
  private @Nullable BlocksAhead ahead;

  /** What is read and not yet cut, and the state of the scan. One thread at a time uses them. */
  private byte[] input = new byte[1 << 12];

  private int[] gaps = {};
  private int[] firstGaps = {};
  private int[] lines = {};
  private int limit;
  private int line;
  private boolean afterReturn;
  private boolean ended;

  /** Takes the number of lines that were read before. */
  public RowScanner(InputStream in, byte delimiter, int linesAbove, String file) {
    this.in = in;
    this.delimiter = delimiter;
    this.file = file;
    line = linesAbove + 1;
  }

  /**
   * From here on, another thread cuts each block and reads these numbers of it, while the one
   * before it is used.
   */
  public void readAhead(List<RowBlock.Column> columns) {
    numeric = columns;
    bulk = true;
  }

  /** The next row, or null at the end. */
  public @Nullable Row next() throws IOException {
    RowBlock next = block();
    return next == null ? null : next.take();
  }

  /** The block that holds the next row, or null at the end. */
  public @Nullable RowBlock block() throws IOException {
    if (block == null || block.isSpent()) {
      if (ahead == null && bulk && !ended && line > FEW_LINES) {
        ahead = new BlocksAhead(this::scanned);
      }
      block = ahead == null ? scanned() : ahead.next();
    }
    return block;
  }

  @Override
  public void close() throws IOException {
    if (ahead != null) {
      ahead.close();
    }
    in.close();
  }

  /** Unless in bulk, reads no more than it must for one row, since a pipe may not have more yet. */
  private @Nullable RowBlock scanned() throws IOException {
    while (!ended) {
      if (limit >= MOST_BYTES) {
        throw new Place(file, line, "")
            .error("a cell or a row never ends", "Maybe a quote is not closed.");
      }
      makeRoom();
      int room = input.length - limit - Long.BYTES;
      int count = bulk ? in.readNBytes(input, limit, room) : in.read(input, limit, room);
      ended = count <= 0;
      limit += Math.max(0, count);
      if (afterReturn && limit > 0) {
        afterReturn = false;
        discard(input[0] == '\n' ? 1 : 0);
      }
      RowBlock found = ended ? null : withoutQuotes();
      found = found != null ? found : withQuotes();
      if (!found.isSpent()) {
        numeric.forEach(found::parseAhead);
        return found;
      }
    }
    return null;
  }

  private void makeRoom() {
    int size = Math.max(bulk ? BLOCK : input.length, 2 * (limit + Long.BYTES));
    if (size > input.length || gaps.length == 0) {
      input = Arrays.copyOf(input, size);
      gaps = new int[size + 2];
      firstGaps = new int[size + 2];
      lines = new int[size + 2];
    }
  }

  private void discard(int count) {
    System.arraycopy(input, count, input, 0, limit - count);
    limit -= count;
  }

  /**
   * The whole rows, with the return of a CR LF left in their last cell; null if it takes more care.
   */
  private @Nullable RowBlock withoutQuotes() {
    byte[] text = input;
    int[] found = gaps;
    int[] firsts = firstGaps;
    int end = limit;
    int symbol = delimiter;
    Arrays.fill(text, end, end + Long.BYTES, (byte) 0);
    found[0] = -1;
    int gap = 0;
    int rows = 0;
    for (int at = 0; at < end; at += Long.BYTES) {
      long word = ByteWords.at(text, at);
      long lineEnds = ByteWords.matches(word, '\n');
      long returns = ByteWords.matches(word, '\r');
      if (ByteWords.matches(word, '"') != 0
          || (returns != 0
              && (returns & ~ByteWords.matches(ByteWords.at(text, at + 1), '\n')) != 0)) {
        return null;
      }
      for (long hits = lineEnds | ByteWords.matches(word, symbol); hits != 0; hits &= hits - 1) {
        found[++gap] = at + (Long.numberOfTrailingZeros(hits) >>> 3);
        if ((hits & -hits & lineEnds) != 0) {
          firsts[++rows] = gap;
        }
      }
    }
    for (int row = 0, first = line; row < rows; row++) {
      lines[row] = first + row;
    }
    line += rows;
    int done = found[firsts[rows]] + 1;
    RowBlock whole = block(Arrays.copyOf(text, done), rows);
    discard(done);
    return whole;
  }

  /** The whole rows, copied without their quotes. */
  private RowBlock withQuotes() {
    byte[] raw = input;
    int[] found = gaps;
    byte[] text = new byte[limit + 2];
    // A line end past the input stops the inner loop, and closes a last row that has none.
    raw[limit] = '\n';
    found[0] = 0;
    int rows = 0;
    int done = 0;
    for (int at = 0, out = 1, gap = 0, inner = 0; done < limit; at++) {
      byte next = raw[at];
      while (next != delimiter && (next > '"' || next < 0 || next == ' ')) {
        text[out++] = next;
        next = raw[++at];
      }
      if (next == delimiter) {
        found[++gap] = out++;
      } else if (next == '\n' || next == '\r') {
        if (at == limit && !ended) {
          break;
        }
        found[++gap] = out++;
        afterReturn = next == '\r' && at + 1 == limit;
        at += next == '\r' && at + 1 < limit && raw[at + 1] == '\n' ? 1 : 0;
        done = at + 1;
        lines[rows++] = inner > 0 ? -line : line;
        firstGaps[rows] = gap;
        line += 1 + inner;
        inner = 0;
      } else if (next == '"'
          && (at == done || (out == found[gap] + 1 && raw[at - 1] == delimiter))) {
        for (at++; at < limit && (raw[at] != '"' || raw[++at] == '"'); at++) {
          inner += raw[at] == '\r' || (raw[at] == '\n' && raw[at - 1] != '\r') ? 1 : 0;
          text[out++] = raw[at];
        }
        at--;
      } else {
        text[out++] = next;
      }
    }
    discard(Math.min(done, limit));
    return block(text, rows);
  }

  private RowBlock block(byte[] text, int rows) {
    return new RowBlock(
        text,
        Arrays.copyOf(gaps, firstGaps[rows] + 1),
        Arrays.copyOf(firstGaps, rows + 1),
        Arrays.copyOf(lines, rows));
  }

  /** Counts without moving the file's position. */
  static long countLines(FileChannel file) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(BLOCK + Long.BYTES);
    long count = 0;
    boolean closed = true;
    for (long from = 0; file.read(bytes.clear().limit(BLOCK), from) > 0; from += bytes.position()) {
      count += lineEnds(bytes.array(), bytes.position());
      closed = bytes.get(bytes.position() - 1) == '\n';
    }
    return closed ? count : count + 1;
  }

  private static int lineEnds(byte[] text, int end) {
    Arrays.fill(text, end, end + Long.BYTES, (byte) 0);
    int count = 0;
    for (int at = 0; at < end; at += Long.BYTES) {
      count += Long.bitCount(ByteWords.matches(ByteWords.at(text, at), '\n'));
    }
    return count;
  }
}
