package org.polgrad.core.distribution;

import static org.polgrad.core.graph.Nodes.mul;

import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.Distribution;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.random.Sampler;

/** {@code exponential(mean)}. */
public record Exponential() implements Distribution {
  static final DrawFunction FUNCTION =
      new DrawFunction.Elementwise("exponential", 1, Exponential::draw, args -> args.get(0));

  private static Node draw(List<Node> args, Draws draws) {
    draws.requireAtLeastZero(args.get(0), "the mean");
    return mul(args.get(0), draws.standard(new Exponential(), args));
  }

  @Override
  public Moments moments() {
    return new Moments(1, 1);
  }

  @Override
  public Sampler sampler(KeyedRandom random) {
    return Sampler.exponential(random);
  }

  @Override
  public double quantile(double level) {
    return -Math.log1p(-level);
  }
}
