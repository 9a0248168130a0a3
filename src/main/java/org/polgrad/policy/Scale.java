package org.polgrad.policy;

import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.div;
import static org.polgrad.expr.Nodes.fill;
import static org.polgrad.expr.Nodes.mul;
import static org.polgrad.expr.Nodes.sub;

import org.polgrad.expr.Node;
import org.polgrad.expr.Nodes;

/** The typical place and spread of each element of a vector. */
public record Scale(double[] centre, double[] spread) {
  public Node standardise(Node value) {
    return mul(sub(value, constant(centre)), div(Nodes.ONE, constant(spread)));
  }

  public Node restore(Node standard) {
    return add(mul(standard, constant(spread)), constant(centre));
  }

  /** Centre 0 and spread 1. */
  public static Scale unit(int size) {
    return new Scale(new double[size], fill(Nodes.ONE, size).values());
  }
}
