package org.polgrad.policy;

import java.util.List;
import org.polgrad.expr.Node;
import org.polgrad.problem.Problem;
import org.polgrad.support.BadInputException;

/** A perceptron on scaled features. With no hidden layer it is a linear policy. */
final class Network implements Body {
  private static final long MAX_WEIGHTS = 50_000_000;

  private final Node features;
  private final Perceptron perceptron;

  Network(Problem problem, PolicySpec spec) {
    features = Features.of(problem, spec.features());
    List<Integer> widths = spec.type() == PolicySpec.Type.LINEAR ? List.of() : spec.hidden();
    int outputs = problem.width();
    long weights = (long) features.size() * outputs;
    long width = features.size();
    for (int next : widths) {
      weights += width * next;
      width = next;
    }
    if (weights + width * outputs > MAX_WEIGHTS) {
      throw new BadInputException(
          spec.place(),
          "the network has more than " + MAX_WEIGHTS + " weights",
          "Maybe lower 'policy.hidden'.");
    }
    perceptron = new Perceptron("", features.size(), widths, spec.activation(), outputs);
  }

  @Override
  public List<Parameter> parameters() {
    return perceptron.parameters();
  }

  @Override
  public Node features() {
    return features;
  }

  @Override
  public Node proposal(Scaling scaling) {
    return scaling.decisions().restore(perceptron.apply(scaling.features().standardise(features)));
  }

  @Override
  public double[] initialWeights(long key) {
    return perceptron.initialWeights(key);
  }

  @Override
  public boolean canRescale() {
    return true;
  }

  @Override
  public double[] rescale(double[] weights, Scaling from, Scaling to) {
    return perceptron.rescale(weights, from, to);
  }
}
