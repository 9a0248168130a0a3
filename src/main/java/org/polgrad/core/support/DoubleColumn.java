package org.polgrad.core.support;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A list that grows in blocks, so that millions of values need little room to spare. */
public final class DoubleColumn {
  /** Just under a megabyte, which the garbage collector leaves in place. */
  private static final int LARGEST_BLOCK = 131_000;

  private final List<double[]> blocks = new ArrayList<>();
  private double[] last = {};
  private int filled;
  private int size;

  public void add(double value) {
    if (filled == last.length) {
      last = new double[(int) Math.min(LARGEST_BLOCK, 64 + 4L * size)];
      blocks.add(last);
      filled = 0;
    }
    last[filled++] = value;
    size++;
  }

  public void addAll(double[] values, int from, int to) {
    for (int at = from; at < to; ) {
      add(values[at++]);
      int count = Math.min(to - at, last.length - filled);
      System.arraycopy(values, at, last, filled, count);
      at += count;
      filled += count;
      size += count;
    }
  }

  /** Makes room for so many values in all. If just so many come, they are never copied. */
  public void expect(int total) {
    int count = size;
    double[] all = Arrays.copyOf(take(), Math.max(count, total));
    blocks.add(all);
    last = all;
    filled = count;
    size = count;
  }

  /** Hands over the values, and is empty afterwards. */
  public double[] take() {
    boolean exact = blocks.size() == 1 && last.length == size;
    double[] all = exact ? last : new double[size];
    for (int i = 0, from = 0; i < blocks.size() && !exact; from += blocks.get(i++).length) {
      System.arraycopy(blocks.get(i), 0, all, from, Math.min(blocks.get(i).length, size - from));
    }
    blocks.clear();
    last = new double[0];
    filled = 0;
    size = 0;
    return all;
  }
}
