package org.polgrad.core.graph;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DerivativesTest {
  /** Element 0 is picked 500 times, every other even element once, and the odd ones never. */
  @Test
  void anUnevenPickSendsEachElementItsOwnSumInLinearWork() {
    int[] indices = IntStream.range(0, 999).map(i -> i % 2 == 0 ? 0 : i + 1).toArray();
    Node x = Nodes.input("x", 1000);
    Node seed = Nodes.input("seed", indices.length);
    Node adjoint = new Derivatives(List.of(Nodes.pick(x, indices)), List.of(seed), Set.of(x)).of(x);
    double[] seeds = IntStream.range(0, indices.length).mapToDouble(i -> i + 1).toArray();
    double[] expected = new double[x.size()];
    IntStream.range(0, indices.length).forEach(i -> expected[indices[i]] += seeds[i]);

    assertThat(Interpreter.evaluate(adjoint, Map.of(seed, seeds))).isEqualTo(expected);
    assertThat(Graphs.order(List.of(adjoint)).stream().mapToInt(Node::size).sum())
        .isLessThan(10 * indices.length);
  }
}
