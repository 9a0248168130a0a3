package org.polgrad.expr;

import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.fill;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.special.Gamma;
import org.polgrad.support.Text;

/** The language's {@code quantile} function: the least x with P(X ≤ x) at or above a level. */
final class Quantiles {
  /** Lets a level that equals a step of the distribution function count as reached. */
  private static final double SLACK = 1e-12;

  private Quantiles() {}

  static Value of(String name, List<Value> parameters, Value level, Source source) {
    for (double p : level.constants(source, "the quantile's level")) {
      if (p <= 0 || p >= 1) {
        throw source.error(
            "the quantile's level is " + Text.number(p), "It must lie between 0 and 1.");
      }
    }
    parameters.forEach(
        parameter -> parameter.constants(source, "a parameter of the quantile's distribution"));
    if (name.equals("mvnormal")) {
      throw source.error("mvnormal has no quantile", "Maybe use normal(mean, sd) with vectors.");
    }
    if (name.equals("categorical")) {
      return Value.scalar(
          Draws.categorical(
              parameters.get(0).node(), constant(level.number(source, "the level") - SLACK)));
    }
    List<Value> all = List.of(parameters.get(0), parameters.get(parameters.size() - 1), level);
    return new Shapes(source)
        .broadcast(
            "quantile",
            all,
            nodes -> {
              double[] result =
                  new double[add(add(nodes.get(0), nodes.get(1)), nodes.get(2)).size()];
              List<double[]> args =
                  nodes.stream().map(node -> fill(node, result.length).values()).toList();
              Arrays.setAll(result, i -> one(name, args.get(0)[i], args.get(1)[i], args.get(2)[i]));
              return constant(result);
            });
  }

  private static double one(String name, double a, double b, double p) {
    return switch (name) {
      case "normal" -> a + b * Math.sqrt(2) * Erf.erfInv(2 * p - 1);
      case "lognormal" -> Math.exp(one("normal", a, b, p));
      case "uniform" -> a + p * (b - a);
      case "exponential" -> -a * Math.log1p(-p);
      case "gamma" -> b * new GammaDistribution(a, 1, 1e-13).inverseCumulativeProbability(p);
      case "poisson" -> leastCount(k -> Gamma.regularizedGammaQ(k + 1, a), p);
      case "geometric" -> leastCount(k -> 1 - Math.pow(a / (1 + a), k + 1), p);
      case "bernoulli" -> one("binomial", 1, a, p);
      case "binomial" -> leastCount(k -> k >= a ? 1 : Beta.regularizedBeta(1 - b, a - k, k + 1), p);
      default -> a + leastCount(k -> (k + 1) / (b - a + 1), p);
    };
  }

  private static double leastCount(DoubleUnaryOperator cumulative, double level) {
    long below = -1;
    long reached = 1;
    while (reached < 1L << 52 && cumulative.applyAsDouble((double) reached) < level - SLACK) {
      reached *= 2;
    }
    while (reached - below > 1) {
      long middle = (below + reached) / 2;
      if (cumulative.applyAsDouble((double) middle) < level - SLACK) {
        below = middle;
      } else {
        reached = middle;
      }
    }
    return (double) reached;
  }
}
