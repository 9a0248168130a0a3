package org.polgrad.model.policy;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.sub;

import java.util.Arrays;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;

/** The typical place and spread of each element of a vector. */
public record Scale(double[] centre, double[] spread) {
  public Node standardise(Node value) {
    return mul(sub(value, constant(centre)), div(Nodes.ONE, constant(spread)));
  }

  public Node restore(Node standard) {
    return add(mul(standard, constant(spread)), constant(centre));
  }

  /**
   * Sets an element to the mean and standard deviation of the finite ones among the first values,
   * by Welford's method.
   */
  public Scale measure(int element, double[] values, int length) {
    int count = 0;
    double mean = 0;
    double squares = 0;
    for (int i = 0; i < length; i++) {
      if (!Double.isFinite(values[i])) {
        continue;
      }
      double change = values[i] - mean;
      mean += change / ++count;
      squares += change * (values[i] - mean);
    }
    centre[element] = mean;
    spread[element] = Math.sqrt(squares / Math.max(1, count));
    return this;
  }

  /** Gives an element that barely varies a spread of its own size. */
  public Scale usable() {
    for (int i = 0; i < spread.length; i++) {
      double size = Math.abs(centre[i]);
      if (!(spread[i] > 1e-5 * size)) {
        spread[i] = size > 0 ? size : 1;
      }
    }
    return this;
  }

  /** The scale of some of the elements. */
  public Scale of(int[] elements) {
    return new Scale(
        Arrays.stream(elements).mapToDouble(i -> centre[i]).toArray(),
        Arrays.stream(elements).mapToDouble(i -> spread[i]).toArray());
  }

  /** Centre 0 and spread 1. */
  public static Scale unit(int size) {
    return new Scale(new double[size], fill(Nodes.ONE, size).values());
  }
}
