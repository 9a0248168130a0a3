package org.polgrad.table.sniff;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.polgrad.table.time.CellTexts;

/**
 * Remembers an answer for each text that some cells of a row have had. Names recur in a long file,
 * and so are looked up without making strings of them.
 */
public final class RecurringCells {
  private static final int MOST_BYTES = 1 << 23;

  /** A slot holds a text's hash, its place in the pool, and the answer. */
  private static final int SLOT = 3;

  /** Open addressing, at most half full. The pool's place 0 marks a free slot. */
  private int[] slots = new int[64 * SLOT];

  /** The texts. A line feed, which no such cell holds, follows each cell's. */
  private byte[] pool = new byte[1024];

  private int pooled = 1;
  private int count;

  /** The answer for each row. Takes some of their columns, and how to work one out afresh. */
  public int[] answers(CellTexts[] columns, IntUnaryOperator fresh) {
    int[] found = new int[columns[0].count()];
    for (CellTexts column : columns) {
      mix(column, found);
    }
    for (int row = 0; row < found.length; row++) {
      int slot = find(columns, row, found[row]);
      found[row] =
          slot >= 0 ? slots[slot + 2] : remember(columns, row, found[row], fresh.applyAsInt(row));
    }
    return found;
  }

  private static void mix(CellTexts column, int[] hashes) {
    byte[] text = column.text();
    for (int row = 0; row < hashes.length; row++) {
      int hash = hashes[row];
      for (int at = column.start(row), end = column.end(row); at < end; at++) {
        hash = 31 * hash + text[at];
      }
      // Fibonacci hashing spreads names that differ only in a last digit.
      hashes[row] = hash * 0x9E3779B9;
    }
  }

  private int find(CellTexts[] columns, int row, int hash) {
    for (int slot = firstSlot(hash); slots[slot + 1] > 0; slot = nextSlot(slot)) {
      if (slots[slot] == hash && matches(slots[slot + 1], columns, row)) {
        return slot;
      }
    }
    return -1;
  }

  private boolean matches(int place, CellTexts[] columns, int row) {
    int at = place;
    for (CellTexts column : columns) {
      byte[] text = column.text();
      for (int from = column.start(row), end = column.end(row); from < end; from++) {
        if (pool[at++] != text[from]) {
          return false;
        }
      }
      if (pool[at++] != '\n') {
        return false;
      }
    }
    return true;
  }

  private int remember(CellTexts[] columns, int row, int hash, int answer) {
    if (pooled < MOST_BYTES) {
      put(hash, pooled, answer);
      for (CellTexts column : columns) {
        int length = Math.max(0, column.end(row) - column.start(row));
        pool = pooled + length < pool.length ? pool : Arrays.copyOf(pool, 2 * (pooled + length));
        System.arraycopy(column.text(), column.start(row), pool, pooled, length);
        pooled += length;
        pool[pooled++] = '\n';
      }
      if (2 * SLOT * ++count > slots.length) {
        grow();
      }
    }
    return answer;
  }

  private int firstSlot(int hash) {
    return SLOT * (int) ((Integer.toUnsignedLong(hash) * (slots.length / SLOT)) >>> Integer.SIZE);
  }

  private int nextSlot(int slot) {
    return slot + SLOT == slots.length ? 0 : slot + SLOT;
  }

  private void put(int hash, int place, int answer) {
    int slot = firstSlot(hash);
    while (slots[slot + 1] > 0) {
      slot = nextSlot(slot);
    }
    slots[slot] = hash;
    slots[slot + 1] = place;
    slots[slot + 2] = answer;
  }

  private void grow() {
    int[] known = slots;
    slots = new int[2 * known.length];
    for (int slot = 0; slot < known.length; slot += SLOT) {
      if (known[slot + 1] > 0) {
        put(known[slot], known[slot + 1], known[slot + 2]);
      }
    }
  }
}
