package org.polgrad.core.support;

import java.util.ArrayList;
import java.util.List;

/** A list that grows in blocks. A start that rises evenly, as line numbers do, takes no room. */
public final class IntColumn {
  /** Just under a megabyte, which the garbage collector leaves in place. */
  private static final int LARGEST_BLOCK = 262_000;

  private final List<int[]> blocks = new ArrayList<>();
  private int[] last = {};
  private int filled;
  private int size;

  /** The start: so many values, from a first one by a step. */
  private int even;

  private int first;
  private int step;

  public void add(int value) {
    if (size < 2) {
      first = size == 0 ? value : first;
      step = value - first;
    }
    if (even == size && value == first + size * step) {
      even++;
    } else {
      if (filled == last.length) {
        last = new int[(int) Math.min(LARGEST_BLOCK, 64 + 4L * size)];
        blocks.add(last);
        filled = 0;
      }
      last[filled++] = value;
    }
    size++;
  }

  /** Adds so many values, from a first one by a step. */
  public void addEvenly(int start, int rise, int count) {
    if (size > 1 && even == size && rise == step && start == first + size * step) {
      even += count;
      size += count;
      return;
    }
    for (int i = 0; i < count; i++) {
      add(start + i * rise);
    }
  }

  public void addAll(int[] values) {
    int rise = values.length > 1 ? values[1] - values[0] : 0;
    int at = 0;
    while (at < values.length && values[at] == values[0] + at * rise) {
      at++;
    }
    addEvenly(at > 0 ? values[0] : 0, rise, at);
    while (at < values.length) {
      add(values[at++]);
      int count = Math.min(values.length - at, last.length - filled);
      System.arraycopy(values, at, last, filled, count);
      at += count;
      filled += count;
      size += count;
    }
  }

  public int size() {
    return size;
  }

  /** Hands over the values, and is empty afterwards. */
  public int[] take() {
    int[] all = new int[size];
    for (int i = 0; i < even && (first != 0 || step != 0); i++) {
      all[i] = first + i * step;
    }
    int from = even;
    for (int[] block : blocks) {
      System.arraycopy(block, 0, all, from, Math.min(block.length, size - from));
      from += block.length;
    }
    blocks.clear();
    last = new int[0];
    filled = 0;
    size = 0;
    even = 0;
    return all;
  }
}
