package org.polgrad.policy;

import static org.polgrad.expr.Nodes.constant;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.polgrad.expr.Graphs;
import org.polgrad.expr.Node;
import org.polgrad.expr.Op;
import org.polgrad.expr.Rewriter;

/**
 * A trained policy that stands on its own: raw inputs in, feasible decisions out.
 *
 * @param guards conditions under which no feasible decision exists
 * @param weights the value of each parameter that the graph reads
 */
public record FrozenPolicy(
    List<Input> inputs, List<Output> outputs, List<Guard> guards, List<Weights> weights) {
  /** What an input stands for. */
  public enum Role {
    STATE,
    TIME,
    DATA,
    /**
     * Added to a categorical decision's scores: zeros for the most probable choice, Gumbel noise to
     * sample.
     */
    NOISE
  }

  /**
   * A state, the period, or consecutive rows of a data column.
   *
   * @param first the index of its first element: 0, or for data the first row counted from t
   */
  public record Input(Role role, Node node, boolean vector, int first) {
    public String name() {
      return node.name();
    }

    /** The name of one element as a column. */
    public String column(int element) {
      return vector ? name() + "[" + (first + element) + "]" : name();
    }
  }

  /**
   * A decision.
   *
   * @param choices the names of its choices; none if it is numeric
   * @param probabilities one block for each choice, with an element for each head
   */
  public record Output(
      String name, Node node, boolean vector, List<String> choices, Node probabilities) {
    public String column(int element) {
      return vector ? name + "[" + element + "]" : name;
    }
  }

  /** The node is not zero when the cause holds. */
  public record Guard(String cause, Node node) {}

  public record Weights(Node node, List<Integer> shape, double[] values) {}

  public boolean canSample() {
    return inputs.stream().anyMatch(input -> input.role() == Role.NOISE);
  }

  /** Whether its body is a user's DJL block. */
  public boolean needsDjl() {
    return !Graphs.find(Op.TENSOR, roots()).isEmpty();
  }

  /** The nodes of the outputs, then those of the guards. */
  public List<Node> roots() {
    return Stream.concat(outputs.stream().map(Output::node), guards.stream().map(Guard::node))
        .toList();
  }

  /** The elements of an input that the policy reads. */
  public BitSet elementsRead(Input input) {
    BitSet read = new BitSet();
    if (roots().contains(input.node())) {
      read.set(0, input.node().size());
    }
    for (Node node : Graphs.order(roots())) {
      if (!node.args().contains(input.node())) {
        continue;
      }
      if (node.op() == Op.PICK) {
        Arrays.stream(node.indices()).forEach(read::set);
      } else {
        read.set(0, input.node().size());
      }
    }
    return read;
  }

  /** A rewriter that turns the parameters into constants. */
  public Rewriter withWeights() {
    Map<Node, Node> constants = new HashMap<>();
    weights.forEach(each -> constants.put(each.node(), constant(each.values())));
    return Rewriter.replacing(constants);
  }
}
