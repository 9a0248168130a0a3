package org.polgrad.core.distribution;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.exp;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.square;

import java.util.List;
import org.apache.commons.math3.special.Erf;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.Distribution;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.random.Sampler;

/** {@code normal(mean, sd)}, and {@code lognormal}, which is its exponential. */
public record Normal() implements Distribution {
  static final DrawFunction FUNCTION =
      new DrawFunction.Elementwise("normal", 2, Normal::draw, args -> args.get(0));
  static final DrawFunction LOGNORMAL =
      new DrawFunction.Elementwise(
          "lognormal",
          2,
          (args, draws) -> exp(draw(args, draws)),
          args -> exp(add(args.get(0), mul(square(args.get(1)), 0.5))));

  private static Node draw(List<Node> args, Draws draws) {
    draws.requireAtLeastZero(args.get(1), "the standard deviation");
    return add(args.get(0), mul(args.get(1), draws.standard(new Normal(), args)));
  }

  @Override
  public Moments moments() {
    return new Moments(0, 1);
  }

  @Override
  public Sampler sampler(KeyedRandom random) {
    return Sampler.normal(random);
  }

  @Override
  public double quantile(double level) {
    return Math.sqrt(2) * Erf.erfInv(2 * level - 1);
  }
}
