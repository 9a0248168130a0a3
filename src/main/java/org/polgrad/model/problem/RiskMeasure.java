package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.exp;
import static org.polgrad.core.graph.Nodes.min;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.relu;
import static org.polgrad.core.graph.Nodes.sub;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.support.Text;

/** How the total costs of paths become one figure. The mean is the usual measure. */
public sealed interface RiskMeasure {

  /** Whether it is the sum of each period's part, so that paths may be cut and judged in pieces. */
  boolean isAdditive();

  /** About the share of the paths that decide it. */
  double tail();

  /**
   * Each path's part in the objective. Their mean is the objective, and their spread gives its
   * standard error.
   *
   * @param exempt the part of each total that only counts on average
   */
  double[] contributions(double[] totals, double[] exempt);

  default double[] contributions(double[] totals) {
    return contributions(totals, new double[totals.length]);
  }

  /** How many of some paths really decide it. */
  default double tailPaths(double[] totals) {
    return tail() * totals.length;
  }

  /** With fewer of those, its interval holds the truth too seldom. */
  default double leastTailPaths() {
    return 0;
  }

  /** The measure of a total, in words. */
  String describe(String total);

  record Mean() implements RiskMeasure {
    @Override
    public boolean isAdditive() {
      return true;
    }

    @Override
    public double tail() {
      return 1;
    }

    @Override
    public double[] contributions(double[] totals, double[] exempt) {
      return totals;
    }

    @Override
    public String describe(String total) {
      return total;
    }
  }

  /**
   * The least over a threshold η of η + E u(z − η), for a path's total z (Ben-Tal and Teboulle
   * 2007), blended with the mean.
   */
  sealed interface Aversion extends RiskMeasure {
    /** Its share of the objective. */
    double weight();

    String name();

    /** The best η for a sample. */
    double threshold(double[] totals);

    /** How far a running η moves for a new sample of some weight, whose own η lies so far off. */
    double step(double change, double share);

    /** The function u. */
    double loss(double excess);

    Node loss(Node excess);

    @Override
    default boolean isAdditive() {
      return false;
    }

    @Override
    default double[] contributions(double[] totals, double[] exempt) {
      double[] plain =
          IntStream.range(0, totals.length).mapToDouble(i -> totals[i] - exempt[i]).toArray();
      double threshold = threshold(plain);
      DoubleUnaryOperator risk = total -> weight() * (threshold + loss(total - threshold));
      Arrays.setAll(
          plain, i -> (1 - weight()) * plain[i] + risk.applyAsDouble(plain[i]) + exempt[i]);
      return plain;
    }

    /** The same for one path, in the graph. */
    default Node contribution(Node total, Node threshold) {
      return add(
          mul(total, 1 - weight()), mul(add(threshold, loss(sub(total, threshold))), weight()));
    }

    @Override
    default String describe(String total) {
      String blend =
          Text.format(
              "%s * %s + %s * the mean", Text.number(weight()), name(), Text.number(1 - weight()));
      return (weight() == 1 ? name() : blend) + " of the " + total;
    }
  }

  /** The mean of the worst paths: u(x) = max(x, 0) / (1 − level). */
  record Cvar(double level, double weight) implements Aversion {
    @Override
    public String name() {
      return "CVaR " + Text.number(level);
    }

    @Override
    public double tail() {
      return 1 - level;
    }

    @Override
    public double leastTailPaths() {
      return 25;
    }

    @Override
    public double threshold(double[] totals) {
      double[] sorted = totals.clone();
      Arrays.sort(sorted);
      return sorted[Math.min(sorted.length - 1, (int) (level * sorted.length))];
    }

    @Override
    public double step(double change, double share) {
      return share * change;
    }

    @Override
    public double loss(double excess) {
      return Math.max(excess, 0) / (1 - level);
    }

    @Override
    public Node loss(Node excess) {
      return mul(relu(excess), 1 / (1 - level));
    }
  }

  /** u(x) = (exp(level × x) − 1) / level. */
  record Entropic(double level, double weight) implements Aversion {
    /** In training the exponential goes on as a line past this, so that no path overflows. */
    private static final Node LARGEST_EXPONENT = constant(12);

    @Override
    public String name() {
      return "entropic risk " + Text.number(level);
    }

    /** It has no sharp tail, and this share sizes its batches well. */
    @Override
    public double tail() {
      return 0.0125;
    }

    /** Kish's effective sample size, (Σ w)² / Σ w², for the weights w = exp(level × total). */
    @Override
    public double tailPaths(double[] totals) {
      double largest = Arrays.stream(totals).max().orElseThrow();
      double[] weights =
          Arrays.stream(totals).map(total -> Math.exp(level * (total - largest))).toArray();
      return Math.pow(Arrays.stream(weights).sum(), 2)
          / Arrays.stream(weights).map(each -> each * each).sum();
    }

    /** A sample that lacks the largest weights overstates that size, so it must be larger. */
    @Override
    public double leastTailPaths() {
      return 100;
    }

    @Override
    public double threshold(double[] totals) {
      double largest = Arrays.stream(totals).max().orElseThrow();
      DoubleStream excess =
          Arrays.stream(totals).map(total -> Math.expm1(level * (total - largest)));
      return largest + Math.log1p(excess.average().orElseThrow()) / level;
    }

    /** The threshold is the logarithm of a mean, so it is that mean which is averaged. */
    @Override
    public double step(double change, double share) {
      double largest = Math.max(0, level * change);
      double mean = (1 - share) * Math.exp(-largest) + share * Math.exp(level * change - largest);
      return (largest + Math.log(mean)) / level;
    }

    @Override
    public double loss(double excess) {
      return Math.expm1(level * excess) / level;
    }

    @Override
    public Node loss(Node excess) {
      Node exponent = mul(excess, level);
      Node line = add(Nodes.ONE, relu(sub(exponent, LARGEST_EXPONENT)));
      return mul(sub(mul(exp(min(exponent, LARGEST_EXPONENT)), line), Nodes.ONE), 1 / level);
    }
  }
}
