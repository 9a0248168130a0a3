package org.polgrad.policy;

import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.neg;
import static org.polgrad.expr.Nodes.slice;
import static org.polgrad.expr.Nodes.zeros;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.expr.Node;
import org.polgrad.problem.Problem;
import org.polgrad.support.BadInputException;

/** A perceptron on scaled features. With no hidden layer it is a linear policy. */
final class Network implements Body {
  private static final long MAX_WEIGHTS = 50_000_000;

  private final Problem problem;
  private final boolean monotone;
  private final Node features;
  private final Perceptron perceptron;

  Network(Problem problem, PolicySpec spec) {
    this.problem = problem;
    Node rising =
        concat(
            Features.of(problem, spec.increasing()), neg(Features.of(problem, spec.decreasing())));
    monotone = rising.size() > 0;
    if (monotone && spec.activation() == Activation.SWISH) {
      throw new BadInputException(
          spec.place(),
          "swish is not monotone",
          "Maybe use another 'activation' with 'increasing' and 'decreasing'.");
    }
    features =
        concat(
            rising,
            Features.apartFrom(
                problem,
                spec.features(),
                Stream.concat(spec.increasing().stream(), spec.decreasing().stream()).toList()));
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
    perceptron =
        new Perceptron("", features.size(), widths, spec.activation(), outputs, rising.size());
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
    Node proposal =
        scaling.decisions().restore(perceptron.apply(scaling.features().standardise(features)));
    if (!monotone) {
      return proposal;
    }
    List<Node> parts = problem.perDecision(proposal);
    return concat(
        IntStream.range(0, parts.size())
            .mapToObj(
                i ->
                    problem.decisions().get(i).isCategorical()
                        ? runningScores(parts.get(i), problem.decisions().get(i).size())
                        : parts.get(i))
            .toList());
  }

  /** Each choice leads the one before by a monotone amount, so the choice itself is monotone. */
  private static Node runningScores(Node leads, int heads) {
    List<Node> scores = new ArrayList<>(List.of(zeros(heads)));
    for (int from = heads; from < leads.size(); from += heads) {
      scores.add(add(scores.get(scores.size() - 1), slice(leads, from, heads)));
    }
    return concat(scores);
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
