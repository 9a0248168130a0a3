package org.polgrad.simulate.paths;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.atMost;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.gather;
import static org.polgrad.core.graph.Nodes.mul;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;

/**
 * The stretches of data rows in which periods can run: one of a single series, or those of a
 * panel's series.
 */
public final class Rows {

  /** Those of drawn paths: the periods that float32 counts exactly. */
  public static final Rows ENDLESS = new Rows(0, 1 << 24);

  private final int[] firsts;
  private final int[] ends;

  /** From the first row to one past the last. */
  public Rows(int first, int end) {
    this(new int[] {first}, new int[] {end});
  }

  Rows(int[] firsts, int[] ends) {

    this.firsts = firsts;
    this.ends = ends;
  }

  public int first() {
    return firsts[0];
  }

  public int end() {
    return ends[ends.length - 1];
  }

  public int count() {
    return IntStream.range(0, stretches()).map(this::length).sum();
  }

  public int stretches() {
    return firsts.length;
  }

  public int first(int stretch) {
    return firsts[stretch];
  }

  public int length(int stretch) {
    return ends[stretch] - firsts[stretch];
  }

  public boolean covers(Rows other) {
    return IntStream.range(0, other.stretches())
        .allMatch(
            i -> {
              int own = Arrays.binarySearch(firsts, other.firsts[i]);
              int stretch = own >= 0 ? own : -own - 2;
              return stretch >= 0 && ends[stretch] >= other.ends[i];
            });
  }

  /** One past the last row of the stretch that holds a row, by bisection. */
  public Node endAfter(Node row) {
    Node table = constant(Arrays.stream(ends).asDoubleStream().toArray());
    Node passed = Nodes.ZERO;
    for (int step = Integer.highestOneBit(stretches()); step > 0; step /= 2) {
      passed = add(passed, mul(atMost(gather(table, add(passed, constant(step - 1))), row), step));
    }
    return gather(table, passed);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Rows rows
        && Arrays.equals(firsts, rows.firsts)
        && Arrays.equals(ends, rows.ends);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(firsts) + Arrays.hashCode(ends);
  }
}
