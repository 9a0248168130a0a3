package org.polgrad.core.distribution;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.floor;
import static org.polgrad.core.graph.Nodes.log;

import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.random.Distribution;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.random.Sampler;

/** {@code geometric(mean)}, counted from 0. */
record Geometric(double mean) implements Distribution.Count {
  static final DrawFunction FUNCTION =
      new DrawFunction.Elementwise("geometric", 1, Geometric::draw, args -> args.get(0));

  private static Node draw(List<Node> args, Draws draws) {
    Node mean = args.get(0);
    draws.requireAtLeastZero(mean, "the mean");
    if (mean.isConstant()) {
      return draws.of(args, i -> new Geometric(Draws.element(mean, i)));
    }
    Node rate = log(add(Nodes.ONE, div(Nodes.ONE, mean)));
    return floor(div(draws.standard(new Exponential(), args), rate));
  }

  @Override
  public Moments moments() {
    return new Moments(mean, mean * (1 + mean));
  }

  @Override
  public Sampler sampler(KeyedRandom random) {
    return Sampler.exponential(random).floored(0, 1 / Math.log1p(1 / mean));
  }

  @Override
  public double probability(int count) {
    return Math.pow(mean / (1 + mean), count) / (1 + mean);
  }

  @Override
  public double cumulative(double count) {
    return 1 - Math.pow(mean / (1 + mean), count + 1);
  }
}
