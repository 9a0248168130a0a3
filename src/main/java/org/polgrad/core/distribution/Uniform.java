package org.polgrad.core.distribution;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.sub;

import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.Distribution;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.random.Sampler;

/** {@code uniform(low, high)}. */
public record Uniform() implements Distribution {
  static final DrawFunction FUNCTION =
      new DrawFunction.Elementwise("uniform", 2, Uniform::draw, Uniform::middle);

  static Node middle(List<Node> ends) {
    return mul(add(ends.get(0), ends.get(1)), 0.5);
  }

  private static Node draw(List<Node> ends, Draws draws) {
    Node width = sub(ends.get(1), ends.get(0));
    draws.requireAtLeastZero(width, "the upper end less the lower");
    return add(ends.get(0), mul(width, draws.standard(new Uniform(), ends)));
  }

  @Override
  public Moments moments() {
    return new Moments(0.5, 1.0 / 12);
  }

  @Override
  public Sampler sampler(KeyedRandom random) {
    return Sampler.uniform(random);
  }

  @Override
  public double quantile(double level) {
    return level;
  }
}
