package org.polgrad.solve.finite;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.slice;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleConsumer;
import java.util.function.DoubleFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.random.Distribution;
import org.polgrad.core.support.Place;

/**
 * Runs a graph once for every outcome of its draws. A count takes each of its values. A continuous
 * draw that only decides between cases, as in {@code categorical}, takes one value in each case;
 * bisection finds where they change. Any other takes quantiles, which is an approximation.
 */
final class Outcomes {
  /** The probability that may be cut from each end of a count. */
  private static final double TAIL = 1e-11;

  private static final int BISECTIONS = 42;
  private static final int MOST_CASES = 10_000;

  /** Quantiles for all continuous draws together. */
  private static final int QUANTILES = 600;

  /** Cases are kept for reuse for so many values of what they depend on. */
  private static final int MOST_KEPT = 20_000;

  private record Values(double[] values, double[] chances) {}

  /** One element of a noise leaf, with its values or else with a way to find its cases. */
  private record Draw(Node leaf, int element, @Nullable Values fixed, @Nullable Cases cases) {}

  /** The steps through which a draw acts, what else they read, and the cases found for that. */
  private record Cases(Interpreter interpreter, Node steps, Node given, Map<Point, Values> known) {}

  private final Interpreter interpreter;
  private final List<Draw> draws = new ArrayList<>();
  private final List<Interpreter> all = new ArrayList<>();
  private final boolean approximate;
  private final double count;
  private double cut;

  Outcomes(Node root) {
    interpreter = new Interpreter(List.of(root));
    all.add(interpreter);
    List<Node> leaves = Graphs.find(Op.NOISE, List.of(root));
    Map<Node, Node> switches = new HashMap<>();
    for (Node leaf : leaves) {
      if (!isCount(leaf)) {
        switchesOf(leaf, root, leaves).ifPresent(found -> switches.put(leaf, found));
      }
    }
    int smooth =
        leaves.stream()
            .filter(leaf -> !isCount(leaf) && !switches.containsKey(leaf))
            .mapToInt(Node::size)
            .sum();
    approximate = smooth > 0;
    for (Node leaf : leaves) {
      for (int i = 0; i < leaf.size(); i++) {
        Node switched = switches.get(leaf);
        if (switched != null) {
          Node given = concat(concat(Graphs.frontier(switched, leaf::equals)), slice(leaf, 0, i));
          Interpreter cases = new Interpreter(List.of(switched, given));
          all.add(cases);
          draws.add(new Draw(leaf, i, null, new Cases(cases, switched, given, new HashMap<>())));
        } else {
          draws.add(
              isCount(leaf)
                  ? counted(leaf, i)
                  : quantiles(leaf, i, (int) Math.max(5, Math.pow(QUANTILES, 1.0 / smooth))));
        }
      }
    }
    count =
        draws.stream()
            .mapToDouble(
                draw -> draw.fixed() == null ? 2 : Math.max(2, draw.fixed().values().length))
            .reduce(1, (a, b) -> a * b);
  }

  /** Whether some draw is continuous, and stands as quantiles. */
  boolean isApproximate() {
    return approximate;
  }

  /** At least how many outcomes there are. */
  double count() {
    return count;
  }

  /** The probability that is cut from the counts' tails. */
  double cut() {
    return cut;
  }

  void set(Node leaf, double[] values) {
    for (Interpreter each : all) {
      each.set(leaf, values);
    }
  }

  double[] get(Node node) {
    return interpreter.get(node);
  }

  /** Runs the graph for each outcome, and hands on its probability. */
  void forEach(DoubleConsumer visitor) {
    enumerate(0, 1, visitor);
  }

  private void enumerate(int position, double chance, DoubleConsumer visitor) {
    if (position == draws.size()) {
      interpreter.run();
      visitor.accept(chance);
      return;
    }
    Draw draw = draws.get(position);
    Values each = draw.fixed() != null ? draw.fixed() : cases(draw);
    for (int i = 0; i < each.values().length; i++) {
      assign(draw, each.values()[i]);
      enumerate(position + 1, chance * each.chances()[i], visitor);
    }
  }

  private Values cases(Draw draw) {
    Cases cases = requireNonNull(draw.cases());
    cases.interpreter().run();
    if (cases.known().size() > MOST_KEPT) {
      cases.known().clear();
    }
    Point given = new Point(cases.interpreter().get(cases.given()).clone());
    return cases.known().computeIfAbsent(given, absent -> findCases(draw));
  }

  private Values findCases(Draw draw) {
    DoubleStream.Builder values = DoubleStream.builder();
    DoubleStream.Builder chances = DoubleStream.builder();
    int cases = 0;
    for (double from = 0; from < 1 - TAIL; ) {
      if (++cases > MOST_CASES) {
        throw Place.of(draw.leaf().noise().stream())
            .error(
                "a draw has more than " + MOST_CASES + " cases",
                "It is too fine for an exact solver.");
      }
      double to = endOfCase(draw, from);
      values.add(quantile(draw.leaf(), draw.element(), (from + to) / 2));
      chances.add(to - from);
      from = to;
    }
    return new Values(values.build().toArray(), chances.build().toArray());
  }

  private void assign(Draw draw, double value) {
    double[] values = interpreter.get(draw.leaf());
    values[draw.element()] = value;
    for (int i = 1; i < all.size(); i++) {
      all.get(i).set(draw.leaf(), values);
    }
  }

  /** The level at which the case that starts at the given level ends. */
  private double endOfCase(Draw draw, double from) {
    Cases cases = requireNonNull(draw.cases());
    DoubleFunction<double[]> at =
        level -> {
          assign(draw, quantile(draw.leaf(), draw.element(), level));
          cases.interpreter().run();
          return cases.interpreter().get(cases.steps());
        };
    double inside = from + TAIL / 2;
    double[] own = at.apply(inside).clone();
    double outside = 1;
    if (Arrays.equals(own, at.apply(1 - TAIL / 4))) {
      return 1;
    }
    for (int i = 0; i < BISECTIONS; i++) {
      if (Arrays.equals(own, at.apply((inside + outside) / 2))) {
        inside = (inside + outside) / 2;
      } else {
        outside = (inside + outside) / 2;
      }
    }
    return outside;
  }

  /**
   * The steps through which alone a continuous draw acts, if each is monotone in it and reads no
   * later draw.
   */
  private static Optional<Node> switchesOf(Node leaf, Node root, List<Node> leaves) {
    Set<Node> linear = new HashSet<>(Set.of(leaf));
    List<Node> steps = new ArrayList<>();
    for (Node node : Graphs.order(List.of(root))) {
      long reads = node.args().stream().filter(linear::contains).count();
      if (reads == 0) {
        continue;
      }
      if (reads == 1
          && Set.of(Op.LT, Op.LE, Op.FLOOR, Op.ROUND, Op.POISSON, Op.BINOMIAL)
              .contains(node.op())) {
        steps.add(node);
      } else if (reads == 1
          && node != root
          && (Set.of(Op.LABEL, Op.NEG, Op.ADD, Op.SUB, Op.MUL, Op.MIN, Op.MAX, Op.EXP, Op.PICK)
                  .contains(node.op())
              || (node.op() == Op.DIV && linear.contains(node.arg(0))))) {
        linear.add(node);
      } else {
        return Optional.empty();
      }
    }
    Node joined = Nodes.add(concat(steps), constant(1));
    return Graphs.find(Op.NOISE, List.of(joined)).stream()
            .allMatch(other -> leaves.indexOf(other) <= leaves.indexOf(leaf))
        ? Optional.of(joined)
        : Optional.empty();
  }

  private static boolean isCount(Node leaf) {
    return leaf.noise().elements().get(0) instanceof Distribution.Count;
  }

  private Draw counted(Node leaf, int element) {
    Distribution.Count distribution = (Distribution.Count) leaf.noise().elements().get(element);
    IntToDoubleFunction mass = distribution::probability;
    double mean = distribution.moments().mean();
    double reach = 30 * Math.sqrt(distribution.moments().variance()) + 5;
    if (reach > 1e6) {
      throw Place.of(leaf.noise().stream())
          .error("a draw has too many values", "It is too fine for an exact solver.");
    }
    int[] values =
        IntStream.rangeClosed((int) Math.max(0, mean - reach), (int) (mean + reach))
            .filter(k -> mass.applyAsDouble(k) > TAIL)
            .toArray();
    double kept = Arrays.stream(values).mapToDouble(mass).sum();
    cut += Math.max(0, 1 - kept);
    double[] chances =
        Arrays.stream(values).mapToDouble(k -> mass.applyAsDouble(k) / kept).toArray();
    double[] counts = Arrays.stream(values).asDoubleStream().toArray();
    return new Draw(leaf, element, new Values(counts, chances), null);
  }

  /** Equally likely values, stretched to have the draw's mean and variance. */
  private static Draw quantiles(Node leaf, int element, int count) {
    Distribution.Moments moments = leaf.noise().elements().get(element).moments();
    double[] values =
        IntStream.range(0, count)
            .mapToDouble(i -> quantile(leaf, element, (i + 0.5) / count))
            .toArray();
    double mean = Arrays.stream(values).average().orElseThrow();
    double squares = Arrays.stream(values).map(value -> (value - mean) * (value - mean)).sum();
    double stretch =
        Double.isFinite(moments.variance()) ? Math.sqrt(moments.variance() / (squares / count)) : 1;
    Arrays.setAll(values, i -> moments.mean() + stretch * (values[i] - mean));
    double[] chances = fill(constant(1.0 / count), count).values();
    return new Draw(leaf, element, new Values(values, chances), null);
  }

  private static double quantile(Node leaf, int element, double level) {
    return leaf.noise().elements().get(element).quantile(level);
  }
}
