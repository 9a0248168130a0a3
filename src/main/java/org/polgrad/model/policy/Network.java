package org.polgrad.model.policy;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.map;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.recorded;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.zeros;
import static org.polgrad.core.yaml.Shape.Plain.EXPRESSION;
import static org.polgrad.core.yaml.Shape.Plain.NUMBER;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.model.data.SeriesSizes;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.KnownRows;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.SameUnit;

/** A perceptron on scaled features. With no hidden layer it is a linear policy. */
public final class Network implements Body {
  private static final Shape.Keys KEYS =
      keys(
          key("increasing", EXPRESSION, "Features with which no decision falls."),
          key("decreasing", EXPRESSION, "Features with which no decision rises."),
          key("memory", NUMBER, "How many numbers it keeps from period to period."));
  public static final Registry.Type<Form> MLP =
      new Registry.Type<>("mlp", policy -> read(policy, false), KEYS);
  public static final Registry.Type<Form> LINEAR =
      new Registry.Type<>("linear", policy -> read(policy, true), KEYS);

  /**
   * The score function of a Gaussian head is noisy, and long steps carry its mean out of reach of
   * the noise.
   */
  static final double SCORE_RATE = 0.2;

  /** A step moves the output of fewer layers less. */
  private static final double SHALLOW_RATE = 1.5;

  private static final long MAX_WEIGHTS = 50_000_000;

  private final Problem problem;
  private final boolean linear;
  private final double rateLimit;
  private final boolean monotone;
  private final Node features;
  private final Node sizes;
  private final Perceptron perceptron;

  private static Form read(Entry policy, boolean linear) {
    List<Expression> increasing = policy.get("increasing").expressions();
    List<Expression> decreasing = policy.get("decreasing").expressions();
    return (problem, spec) -> {
      if (!problem.isDecentralised()) {
        return new Network(problem, spec, linear, increasing, decreasing);
      }
      if (spec.isMonotone()) {
        throw spec.error(
            "a monotone policy has one list of features, and a decision states 'sees'",
            "Maybe remove one of the two.");
      }
      return new SeparateNetworks(
          problem,
          usualFeatures(problem, spec),
          linear ? List.of() : spec.hidden(),
          spec.activation());
    };
  }

  private static Node usualFeatures(Problem problem, PolicySpec spec) {
    return concat(
        readsDerived(problem, spec)
            ? DerivedFeatures.parts(problem, spec)
            : Features.parts(problem, spec));
  }

  private Network(
      Problem problem,
      PolicySpec spec,
      boolean linear,
      List<Expression> increasing,
      List<Expression> decreasing) {
    this.problem = problem;
    this.linear = linear;
    rateLimit = rateLimit(spec.hidden(), problem.width());
    Node rising = concat(Features.of(problem, increasing), neg(Features.of(problem, decreasing)));
    monotone = rising.size() > 0;
    if (monotone && spec.activation() == Activation.SWISH) {
      throw spec.error(
          "swish is not monotone",
          "Maybe use another 'activation' with 'increasing' and 'decreasing'.");
    }
    List<Expression> ordered = Stream.concat(increasing.stream(), decreasing.stream()).toList();
    Node read =
        concat(
            rising,
            readsDerived(problem, spec)
                ? concat(DerivedFeatures.parts(problem, spec))
                : Features.apartFrom(problem, spec, ordered));
    SeriesSizes series = problem.sizes();
    // A size that follows the data would bend a linear or a monotone policy.
    Node size = series == null || monotone || linear ? null : size(problem, series, read);
    features =
        series == null || size == null
            ? read
            : concat(SameUnit.relative(read, series.names(), size), map(Op.LOG, size));
    sizes =
        series == null || size == null
            ? Nodes.ONE
            : SameUnit.perProposal(problem, series.names(), size);

    List<Integer> widths = linear ? List.of() : spec.hidden();
    int outputs = problem.width();
    long weights = (long) features.size() * outputs;
    long width = features.size();
    for (int next : widths) {
      weights += width * next;
      width = next;
    }
    if (weights + width * outputs > MAX_WEIGHTS) {
      throw spec.error(
          "the network has more than " + MAX_WEIGHTS + " weights", "Maybe lower 'policy.hidden'.");
    }
    perceptron =
        new Perceptron("", features.size(), widths, spec.activation(), outputs, rising.size());
  }

  /**
   * A series' size, from all the rows of its column that the features read; null if they read none.
   */
  private static @Nullable Node size(Problem problem, SeriesSizes series, Node features) {
    IntSummaryStatistics rows =
        Graphs.find(Op.DATA, List.of(features)).stream()
            .filter(leaf -> leaf.window().column().equals(series.column()))
            .flatMapToInt(
                leaf -> IntStream.of(leaf.window().from(), leaf.window().from() + leaf.size() - 1))
            .summaryStatistics();
    return rows.getCount() == 0
        ? null
        : series.seenIn(
            KnownRows.hidden(
                recorded(series.column(), rows.getMin(), rows.getMax() - rows.getMin() + 1),
                problem.data()));
  }

  @Override
  public Node sizes() {
    return sizes;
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
        mul(
            scaling.decisions().restore(perceptron.apply(scaling.features().standardise(features))),
            sizes);
    if (!monotone) {
      return proposal;
    }
    List<Node> parts = problem.perDecision(proposal);
    for (int i = 0; i < parts.size(); i++) {
      Decision decision = problem.decisions().get(i);
      parts.set(
          i,
          decision.isCategorical() ? runningScores(parts.get(i), decision.size()) : parts.get(i));
    }
    return concat(parts);
  }

  /** Each choice leads the one before by a monotone amount, so the choice itself is monotone. */
  private static Node runningScores(Node leads, int heads) {
    List<Node> scores = new ArrayList<>(List.of(zeros(heads)));
    for (int from = heads; from < leads.size(); from += heads) {
      scores.add(add(scores.get(scores.size() - 1), slice(leads, from, heads)));
    }
    return concat(scores);
  }

  /** The share of the usual rate that hidden layers of these widths bear. */
  static double rateLimit(List<Integer> hidden, int outputs) {
    List<Integer> layers = Stream.concat(hidden.stream(), Stream.of(outputs)).toList();
    return Math.min(1, Perceptron.rateLimit(layers)) * (hidden.size() < 3 ? SHALLOW_RATE : 1);
  }

  /** With nothing to read, a network is a few constants, which must travel far on their own. */
  @Override
  public double rateShare(boolean pathwise) {
    return linear
        ? 1
        : rateLimit * (pathwise ? 1 : SCORE_RATE) * (features.size() == 0 ? FEW_WEIGHTS_RATE : 1);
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

  /**
   * Whether a policy is a free network, with derived features. They would bend a linear or a
   * monotone one.
   */
  public static boolean readsDerived(Problem problem, PolicySpec spec) {
    return spec.derived()
        && spec.type().equals(MLP)
        && !spec.isMonotone()
        && problem.sizes() == null;
  }
}
