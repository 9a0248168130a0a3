package org.polgrad.core.lang;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.input;

import java.util.Collection;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;

class LanguageTest {
  private static final Map<String, Value> NAMES =
      Map.of(
          "v",
          Value.vector(input("v", 4)),
          "k",
          Value.scalar(input("k", 1)),
          "M",
          Value.matrix(constant(1, 2, 3, 4, 5, 6), 2, 3));

  private static double[] evaluate(String text) {
    Scope scope =
        new Scope() {
          @Override
          public Value lookup(String name, Source user) {
            return NAMES.get(name);
          }

          @Override
          public Collection<String> names() {
            return new TreeSet<>(NAMES.keySet());
          }
        };
    Node node =
        Compiler.compile(Expression.parse(text, new Place("test.yaml", 3, "problem.cost")), scope)
            .node();
    return Interpreter.evaluate(
        node,
        Map.of(
            NAMES.get("v").node(),
            new double[] {3, -1, 4, 1},
            NAMES.get("k").node(),
            new double[] {1}));
  }

  /** The expected values are what NumPy and SciPy give. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1 + 2 * 3 - 4 / 8             | 6.5
          -2^2                          | -4
          2^3^2                         | 512
          2^-k                          | 0.5
          2 ** 3 - 1 - 1                | 6
          1e-2 * .5e3                   | 5
          not k > 2 and k or 0          | 1
          0 < k < 1                     | 0
          v >= 1                        | 1 0 1 1
          v != 4                        | 1 1 0 1
          v[-1] + v[0]                  | 4
          v[1:3]                        | -1 4
          v[:-3]                        | 3
          concat(v[9:], v[2:9], 7)      | 4 1 7
          v[k + 1]                      | 4
          v[-k]                         | 1
          v[[3, k]]                     | 1 -1
          M[k]                          | 4 5 6
          M[k][2] + M[0, 1]             | 8
          M[:, k]                       | 2 5
          M @ v[1:]                     | 10 22
          v[:2] @ M                     | -1 1 3
          M @ transpose(M)              | 14 32 32 77
          (k * M) @ [1, 0, 2]           | 7 16
          M + [10, 20, 30]              | 11 22 33 14 25 36
          diag([2, 3]) + eye(2)         | 3 0 0 4
          min(v) + max(v) + mean(v)     | 4.75
          min(v, 2, 3)                  | 2 -1 2 1
          clip(v, 0, 3)                 | 3 0 3 1
          cumsum(v)                     | 3 2 6 7
          dot(v, v) + sum(zeros(0))     | 27
          mod(v, 3)                     | 0 2 1 1
          round(v / 2)                  | 2 0 2 0
          floor(v / 2) + ceil(v / 2)    | 3 -1 4 1
          if(v > 0, sqrt(v * v), 9)     | 3 9 4 1
          onehot(k, 3) + ones(3)        | 1 2 1
          sum(onehot([k, 2, k], 3), 0)  | 0 2 1
          onehot([k, 0], 3)[0]          | 0 1 0
          interpolate(v, [0, 2, 3], [1, 5, 2]) | 2 1 2 3
          softplus(800 * v[:2])         | 2400 0
          sigmoid(0) + tanh(k)          | 1.2615941559557649
          cos(pi) + log(exp(k))         | 0
          quantile(poisson(5), [0.1, 0.9]) | 2 8
          quantile(normal(5, 2), 0.975) | 8.919927969080108
          sort(v)                       | -1 1 3 4
          sort(-M)                      | -3 -2 -1 -6 -5 -4
          [argmax(v), argmin(v), argmax([k, 1])] | 2 1 0
          norm(v[[0, 2]])                  | 5
          sum(k * M, 0)                 | 5 7 9
          sum(M, axis=1)                | 6 15
          mean(M, -1)                   | 2 5
          reshape(v, 2, 2)[1]           | 4 1
          normcdf([0, k, -1.959963984540054, 99]) | 0.5 0.8413447460685429 0.025 1
          log(normcdf(-10 * k))         | -53.23128515051247
          quantile(negative_binomial(1, 1 / 6), 0.9) | 12
          quantile(beta(2, 1), 0.25)    | 0.5
          quantile(student(1), 0.75)    | 1
          quantile(choice([9, 1, 5]), 0.5) | 5
          quantile(geometric(5), 0.9)   | 12
          quantile(binomial(10, 0.3), 0.5) | 3
          quantile(gamma(2, 3), 0.5)    | 5.035040970049984
          quantile(integers(1, 10), 0.7) | 7
          """)
  void meansWhatNumPyMeans(String text, String expected) {
    assertThat(evaluate(text))
        .containsExactly(
            Stream.of(expected.split(" ")).mapToDouble(Double::parseDouble).toArray(),
            within(1e-9));
  }

  @Test
  void aComputedIndexOutOfRangeIsNotANumber() {
    assertThat(evaluate("v[4 * k]")[0]).isNaN();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1 +              | the expression ends
          2 k              | '*' is missing
          k = 1            | '=='
          k % 2            | mod(a, b)
          sqr(k)           | Maybe you meant 'sqrt'
          m + 1            | Maybe you meant 'M'
          v + [1, 2]       | a vector of 4 with a vector of 2
          M @ v            | 2 by 3 matrix and a vector of 4
          v[4]             | from 0 to 3
          k[0]             | a scalar cannot take
          v[k:]            | not constant
          clip(k, 1)       | takes 3 argument(s), not 2
          normal(0, 1)     | under 'exogenous'
          max(zeros(0))    | empty vector
          zeros(1e8)       | from 0 to 1000000
          [[1, 2], [3]]    | equally long
          interpolate(k, [1, 1], [2, 3]) | do not increase
          """)
  void explainsMistakes(String text, String message) {
    assertThatThrownBy(() -> evaluate(text))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith("test.yaml:3: problem.cost: ")
        .hasMessageContaining(message);
  }
}
