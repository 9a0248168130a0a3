package org.polgrad.core.distribution;

import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.noise;

import java.util.List;
import java.util.function.DoublePredicate;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Source;
import org.polgrad.core.random.Distribution;
import org.polgrad.core.support.Text;

/** Makes the noise leaves of one expression, each with a random stream of its own. */
public final class Draws {
  private final Source source;
  private final @Nullable Node levels;
  private int streams;

  /** With levels, it gives the noise's quantiles at them in place of a leaf. */
  public Draws(Source source, @Nullable Node levels) {
    this.source = source;
    this.levels = levels;
  }

  Source source() {
    return source;
  }

  /** The size of an elementwise function of these nodes. */
  static int size(List<Node> nodes) {
    return nodes.stream().mapToInt(Node::size).filter(size -> size != 1).findFirst().orElse(1);
  }

  static double element(Node constant, int i) {
    return constant.values()[constant.size() == 1 ? 0 : i];
  }

  /** One draw of a distribution for each element of the parameters. */
  Node standard(Distribution each, List<Node> parameters) {
    return of(parameters, i -> each);
  }

  Node of(List<Node> parameters, IntFunction<Distribution> element) {
    IntStream indices = IntStream.range(0, size(parameters));
    Node at = levels;
    return at == null
        ? noise(indices.mapToObj(element).toList(), source.place().key() + "#" + streams++)
        : constant(indices.mapToDouble(i -> element.apply(i).quantile(element(at, i))).toArray());
  }

  void requireAtLeastZero(Node parameter, String role) {
    require(parameter, value -> value >= 0, role, "at least 0");
  }

  /** Refuses a constant parameter that breaks a rule. */
  void require(Node parameter, DoublePredicate valid, String role, String rule) {
    for (double value : parameter.isConstant() ? parameter.values() : new double[0]) {
      if (!Double.isFinite(value) || !valid.test(value)) {
        throw source.error(role + " is " + Text.number(value), "It must be " + rule + ".");
      }
    }
  }
}
