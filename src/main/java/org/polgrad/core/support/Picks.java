package org.polgrad.core.support;

import java.util.function.IntPredicate;

/** The elements of an array at some indices. */
public final class Picks {
  private Picks() {}

  public static int[] of(int[] all, int[] indices) {
    int[] picked = new int[indices.length];
    for (int i = 0; i < picked.length; i++) {
      picked[i] = all[indices[i]];
    }
    return picked;
  }

  public static double[] of(double[] all, int[] indices) {
    double[] picked = new double[indices.length];
    for (int i = 0; i < picked.length; i++) {
      picked[i] = all[indices[i]];
    }
    return picked;
  }

  /** The indices from 0 up to a count. */
  public static int[] all(int count) {
    int[] indices = new int[count];
    for (int i = 0; i < count; i++) {
      indices[i] = i;
    }
    return indices;
  }

  /** The indices in a range that pass a test. */
  public static int[] where(int from, int to, IntPredicate test) {
    IntColumn passing = new IntColumn();
    for (int i = from; i < to; i++) {
      if (test.test(i)) {
        passing.add(i);
      }
    }
    return passing.take();
  }
}
