package org.polgrad.learn.algorithm;

import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.finite;
import static org.polgrad.core.graph.Nodes.sub;

import java.util.Optional;
import java.util.stream.IntStream;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.support.Text;
import org.polgrad.model.policy.Parameter;
import org.polgrad.model.policy.PolicyModel;

/** A search of the weights' box. It names the next weights itself, so no optimizer takes part. */
public abstract class BoxSearch implements DerivativeFree {

  private static final int FEW_UPDATES = 60;

  private final String name;
  private final int mostWeights;

  protected BoxSearch(String name, int mostWeights) {
    this.name = name;
    this.mostWeights = mostWeights;
  }

  @Override
  public Optional<String> obstacle(PolicyModel model) {
    String unbounded =
        "%s searches a box, and '%s' lacks a bound, as in {initial: 5, min: 0, max: 50}";
    Optional<Parameter> open =
        model.body().parameters().stream()
            .filter(each -> !finite(sub(constant(each.max()), constant(each.min()))).isAll(1))
            .findFirst();
    return model
        .overWeightLimit(name, mostWeights)
        .or(() -> open.map(each -> Text.format(unbounded, name, each.node().name())));
  }

  /** By default it compares two points, and learns so much from them that few updates do. */
  @Override
  public int windowsPerUpdate(int weights) {
    return 2;
  }

  @Override
  public int defaultUpdates(boolean formula, int usual) {
    return FEW_UPDATES;
  }

  @Override
  public boolean usesOptimizer() {
    return false;
  }

  /** One run of a search. Its points are shares of the box, from 0 to 1 along each weight. */
  protected abstract static class Run extends DirectSearch {

    protected Run(EstimatorContext context) {
      super(context);
    }

    /** Takes one update's measurements, and gives the point to move to; NaN if they failed. */
    protected abstract double[] nextPoint(
        double[] weights, KeyedRandom random, int update, double progress);

    protected final double[] inBox(double... shares) {
      return IntStream.range(0, shares.length)
          .mapToDouble(i -> min[i] + shares[i] * (max[i] - min[i]))
          .toArray();
    }

    @Override
    final double[] nextWeights(double[] weights, KeyedRandom random, int update, double progress) {
      return inBox(nextPoint(weights, random, update, progress));
    }
  }
}
