package org.polgrad.core.distribution;

import static org.apache.commons.math3.special.Gamma.regularizedGammaQ;
import static org.polgrad.core.graph.Nodes.map;

import java.util.List;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.random.Distribution;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.random.Sampler;

/** {@code poisson(mean)}. */
public record Poisson(double mean) implements Distribution.Count {
  static final DrawFunction FUNCTION =
      new DrawFunction.Elementwise("poisson", 1, Poisson::draw, args -> args.get(0));

  private static Node draw(List<Node> args, Draws draws) {
    Node mean = args.get(0);
    draws.requireAtLeastZero(mean, "the mean");
    return mean.isConstant()
        ? draws.of(args, i -> new Poisson(Draws.element(mean, i)))
        : map(Op.POISSON, mean, draws.standard(new Uniform(), args));
  }

  @Override
  public Moments moments() {
    return new Moments(mean, mean);
  }

  @Override
  public Sampler sampler(KeyedRandom random) {
    return Sampler.count(random, mean, mean, Double.MAX_VALUE, k -> mean / (k + 1));
  }

  @Override
  public double probability(int count) {
    return mean > 0
        ? new PoissonDistribution(null, mean, 1e-12, 1).probability(count)
        : count == 0 ? 1 : 0;
  }

  @Override
  public double cumulative(double count) {
    return regularizedGammaQ(count + 1, mean);
  }
}
