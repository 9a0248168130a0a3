package org.polgrad.expr;

import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.atMost;
import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.cumsum;
import static org.polgrad.expr.Nodes.div;
import static org.polgrad.expr.Nodes.exp;
import static org.polgrad.expr.Nodes.fill;
import static org.polgrad.expr.Nodes.floor;
import static org.polgrad.expr.Nodes.less;
import static org.polgrad.expr.Nodes.log;
import static org.polgrad.expr.Nodes.map;
import static org.polgrad.expr.Nodes.min;
import static org.polgrad.expr.Nodes.mul;
import static org.polgrad.expr.Nodes.neg;
import static org.polgrad.expr.Nodes.noise;
import static org.polgrad.expr.Nodes.product;
import static org.polgrad.expr.Nodes.slice;
import static org.polgrad.expr.Nodes.sqrt;
import static org.polgrad.expr.Nodes.square;
import static org.polgrad.expr.Nodes.sub;
import static org.polgrad.expr.Nodes.sum;
import static org.polgrad.expr.Nodes.where;

import java.util.List;
import java.util.Set;
import java.util.function.DoublePredicate;
import org.polgrad.expr.Distribution.Family;
import org.polgrad.support.Text;

/**
 * The random draws of one expression. A draw whose parameters vary becomes a function of standard
 * noise, so that noise can be drawn ahead and a gradient can flow through the parameters.
 */
final class Draws {
  static final Set<String> NAMES =
      Set.of(
          "normal",
          "uniform",
          "exponential",
          "lognormal",
          "gamma",
          "poisson",
          "geometric",
          "bernoulli",
          "binomial",
          "integers",
          "categorical",
          "mvnormal");
  private static final Set<String> ONE_PARAMETER =
      Set.of("exponential", "poisson", "geometric", "bernoulli", "categorical");

  /** Each try is accepted with probability above 0.95. */
  private static final int GAMMA_TRIES = 5;

  private final Source source;
  private int streams;

  Draws(Source source) {
    this.source = source;
  }

  Value apply(String name, List<Value> args) {
    check(name, args);
    if (name.equals("categorical")) {
      return Value.scalar(categorical(args.get(0).node(), standard(Family.UNIFORM, 1)));
    }
    if (name.equals("mvnormal")) {
      return multivariateNormal(args.get(0), args.get(1));
    }
    return new Shapes(source)
        .broadcast(name, args, nodes -> draw(name, nodes.get(0), nodes.get(nodes.size() - 1)));
  }

  /** Refuses a wrong number of parameters, and constant ones that are out of range. */
  void check(String name, List<Value> args) {
    Functions.expect(source, name, args, ONE_PARAMETER.contains(name) ? 1 : 2);
    Node a = args.get(0).node();
    Node b = args.get(args.size() - 1).node();
    switch (name) {
      case "normal", "lognormal" -> require(b, v -> v >= 0, "the standard deviation", "at least 0");
      case "exponential", "poisson", "geometric" ->
          require(a, v -> v >= 0, "the mean", "at least 0");
      case "gamma" -> require(concat(a, b), v -> v > 0, "the shape or scale", "above 0");
      case "bernoulli" -> require(a, v -> v >= 0 && v <= 1, "the probability", "from 0 to 1");
      case "binomial" -> {
        require(
            a,
            v -> v >= 0 && v == Math.rint(v),
            "the number of trials",
            "a whole number, at least 0");
        require(b, v -> v >= 0 && v <= 1, "the probability", "from 0 to 1");
      }
      case "uniform", "integers" -> {
        require(
            new Functions(source).apply("-", List.of(args.get(1), args.get(0))).node(),
            v -> v >= 0,
            "the upper end less the lower",
            "at least 0");
        if (name.equals("integers")) {
          require(concat(a, b), v -> v == Math.rint(v), "an end", "a whole number");
        }
      }
      case "categorical" -> {
        require(a, v -> v >= 0, "a weight", "at least 0");
        require(sum(a), v -> v > 0, "the sum of the weights", "above 0");
      }
      default -> {}
    }
  }

  /** The first index at which the running sum of the weights reaches u times their total. */
  static Node categorical(Node weights, Node u) {
    Node sums = cumsum(weights);
    int last = weights.size() - 1;
    return sum(less(slice(sums, 0, last), mul(u, slice(sums, last, 1))));
  }

  private Node draw(String name, Node a, Node b) {
    int size = a.size() == 1 ? b.size() : a.size();
    boolean fixed = a.isConstant() && b.isConstant();
    return switch (name) {
      case "normal" -> add(a, mul(b, standard(Family.NORMAL, size)));
      case "lognormal" -> exp(draw("normal", a, b));
      case "uniform" -> add(a, mul(sub(b, a), standard(Family.UNIFORM, size)));
      case "exponential" -> mul(a, standard(Family.EXPONENTIAL, size));
      case "gamma" -> mul(b, a.isConstant() ? fixed(Family.GAMMA, a, a, size) : gamma(a, size));
      case "poisson" ->
          fixed
              ? fixed(Family.POISSON, a, a, size)
              : map(Op.POISSON, a, standard(Family.UNIFORM, size));
      case "geometric" ->
          fixed
              ? fixed(Family.GEOMETRIC, a, a, size)
              : floor(
                  div(standard(Family.EXPONENTIAL, size), log(add(Nodes.ONE, div(Nodes.ONE, a)))));
      case "bernoulli" ->
          fixed
              ? fixed(Family.BINOMIAL, Nodes.ONE, a, size)
              : atMost(standard(Family.UNIFORM, size), a);
      case "binomial" ->
          fixed
              ? fixed(Family.BINOMIAL, a, b, size)
              : map(Op.BINOMIAL, a, b, standard(Family.UNIFORM, size));
      default -> {
        Node count = add(sub(b, a), Nodes.ONE);
        yield fixed
            ? add(a, fixed(Family.INTEGERS, count, count, size))
            : min(b, add(a, floor(mul(count, standard(Family.UNIFORM, size)))));
      }
    };
  }

  /** Marsaglia and Tsang's method for shape + 1, then times U^(1/shape). */
  private Node gamma(Node shape, int size) {
    Node d = add(shape, constant(2.0 / 3));
    Node c = div(Nodes.ONE, sqrt(mul(d, 9)));
    Node accepted = Nodes.ONE;
    for (int i = 0; i < GAMMA_TRIES; i++) {
      Node z = standard(Family.NORMAL, size);
      Node root = add(Nodes.ONE, mul(c, z));
      Node v = mul(square(root), root);
      Node logRatio = add(mul(square(z), 0.5), mul(d, add(sub(Nodes.ONE, v), log(v))));
      accepted = where(less(neg(standard(Family.EXPONENTIAL, size)), logRatio), v, accepted);
    }
    return mul(mul(d, accepted), exp(neg(div(standard(Family.EXPONENTIAL, size), shape))));
  }

  private Value multivariateNormal(Value mean, Value covariance) {
    double[] entries = covariance.constants(source, "the covariance");
    if (covariance.rank() != 2
        || covariance.rows() != covariance.columns()
        || (mean.size() != 1 && mean.size() != covariance.rows())) {
      throw source.error(
          "mvnormal has "
              + mean.describe()
              + " as mean and "
              + covariance.describe()
              + " as covariance",
          "It needs a vector of n and an n by n matrix.");
    }
    int n = covariance.rows();
    return Value.vector(
        add(mean.node(), product(constant(cholesky(entries, n)), n, standard(Family.NORMAL, n))));
  }

  /** A lower factor that allows a singular matrix and any units, which library routines refuse. */
  private double[] cholesky(double[] matrix, int n) {
    double[] factor = new double[n * n];
    for (int i = 0; i < n; i++) {
      for (int j = 0; j <= i; j++) {
        double tolerance = 1e-9 * Math.sqrt(Math.abs(matrix[i * n + i] * matrix[j * n + j]));
        double rest = matrix[i * n + j];
        for (int k = 0; k < j; k++) {
          rest -= factor[i * n + k] * factor[j * n + k];
        }
        boolean possible =
            i == j
                ? rest >= -tolerance
                : factor[j * n + j] > 0 || Math.abs(rest) <= 1e4 * tolerance;
        if (!possible || Math.abs(matrix[i * n + j] - matrix[j * n + i]) > tolerance) {
          throw source.error(
              "the covariance is not symmetric and positive semidefinite",
              "Maybe check row " + i + ", counted from 0.");
        }
        if (i == j) {
          factor[i * n + i] = rest > tolerance ? Math.sqrt(rest) : 0;
        } else if (factor[j * n + j] > 0) {
          factor[i * n + j] = rest / factor[j * n + j];
        }
      }
    }
    return factor;
  }

  private Node standard(Family family, int size) {
    return Distribution.standard(family, size, stream());
  }

  private Node fixed(Family family, Node first, Node second, int size) {
    return noise(
        new Distribution(
            family, fill(first, size).values(), fill(second, size).values(), stream()));
  }

  private String stream() {
    return source.place().key() + "#" + streams++;
  }

  private void require(Node parameter, DoublePredicate valid, String role, String rule) {
    if (!parameter.isConstant()) {
      return;
    }
    for (double value : parameter.values()) {
      if (!Double.isFinite(value) || !valid.test(value)) {
        throw source.error(role + " is " + Text.number(value), "It must be " + rule + ".");
      }
    }
  }
}
