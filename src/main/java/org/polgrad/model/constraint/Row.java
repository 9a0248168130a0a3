package org.polgrad.model.constraint;

import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.neg;

import java.util.Arrays;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Source;

/**
 * One linear constraint: coefficients · x ≤ limit, or = limit.
 *
 * @param variables the elements of the decision vector that it reads
 * @param coefficients one for each of them
 */
public record Row(int[] variables, Node coefficients, Node limit, boolean equality, Source source) {
  boolean reads(int variable) {
    return Arrays.binarySearch(variables, variable) >= 0;
  }

  /** An equality means the same with its sides swapped, so negative weights alone are turned. */
  Row positive() {
    return equality && less(coefficients, Nodes.ZERO).isAll(1) ? turned() : this;
  }

  Row turned() {
    return new Row(variables, neg(coefficients), neg(limit), equality, source);
  }
}
