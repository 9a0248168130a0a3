package org.polgrad.core.distribution;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.product;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.Text;

/** {@code mvnormal(mean, covariance)}. */
record MultivariateNormal(String name, int arity) implements DrawFunction {
  @Override
  public Value draw(List<Value> parameters, Draws draws) {
    Value mean = parameters.get(0);
    Value covariance = parameters.get(1);
    Source source = draws.source();
    double[] entries = covariance.constants(source, "the covariance");
    if (covariance.rank() != 2
        || covariance.rows() != covariance.columns()
        || (mean.size() != 1 && mean.size() != covariance.rows())) {
      throw source.error(
          Text.format(
              "mvnormal has %s as mean and %s as covariance",
              mean.describe(), covariance.describe()),
          "It needs a vector of n and an n by n matrix.");
    }
    int n = covariance.rows();
    Node standard = draws.standard(new Normal(), List.of(zeros(n)));
    return Value.vector(
        add(mean.node(), product(constant(cholesky(entries, n, source)), n, standard)));
  }

  @Override
  public Node mean(List<Value> parameters, Source source) {
    return fill(parameters.get(0).node(), parameters.get(1).rows());
  }

  @Override
  public Value quantile(List<Value> parameters, Value level, Source source) {
    throw source.error("mvnormal has no quantile", "Maybe use normal(mean, sd) with vectors.");
  }

  /** A lower factor that allows a singular matrix and any units, which library routines refuse. */
  private static double[] cholesky(double[] matrix, int n, Source source) {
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
}
