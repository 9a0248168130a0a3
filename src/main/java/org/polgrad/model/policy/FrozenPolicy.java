package org.polgrad.model.policy;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.where;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Items;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.model.problem.ConstantRange;

/**
 * A trained policy that stands on its own: raw inputs in, feasible decisions out.
 *
 * @param guards conditions under which no feasible decision exists
 * @param weights the value of each parameter that the graph reads
 * @param scaling the units that the graph has built in, for training to go on from; none for a
 *     formula
 * @param form see {@link PolicyModel#form}; empty if its file does not say
 * @param value the learned cost that follows a state, frozen likewise with one output; null if
 *     training had none
 */
public record FrozenPolicy(
    List<Input> inputs,
    List<Output> outputs,
    List<Guard> guards,
    List<Weights> weights,
    @Nullable Scaling scaling,
    String form,
    @Nullable FrozenPolicy value) {
  /** What an input stands for. */
  public enum Role {
    STATE,
    TIME,
    DATA,
    /** A constant that has a range, which a caller may leave out. */
    CONSTANT,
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
   * @param columns those of a matrix; 0 for anything else
   * @param optional whether only the default features read it, so that a caller may not know to
   *     give it
   * @param axes the names of its items, if it has any
   * @param range that of a constant
   */
  public record Input(
      Role role,
      Node node,
      boolean vector,
      int first,
      int columns,
      boolean optional,
      List<Items> axes,
      @Nullable ConstantRange range) {
    public Input(Role role, Node node, boolean vector, int first) {
      this(role, node, vector, first, 0, false, List.of(), null);
    }

    public static Input of(Value value, @Nullable ConstantRange range) {
      Role role = range == null ? Role.STATE : Role.CONSTANT;
      return new Input(
          role,
          value.node(),
          value.rank() > 0,
          0,
          value.matrixColumns(),
          false,
          value.axes(),
          range);
    }

    Input asOptional() {
      return new Input(role, node, vector, first, columns, true, axes, range);
    }

    public boolean mayBeLeftOut() {
      return optional || range != null;
    }

    public Value value() {
      return shaped(node, vector, columns, axes);
    }

    /** What a caller is told who leaves out an optional input. */
    public String absence() {
      return Text.format(
          "the policy follows a season by '%1$s', which is not given, so it decides as if that were"
              + " 0. Please add '%1$s'%2$s.",
          name(), role == Role.TIME ? ", the number of the period" : "");
    }

    public String name() {
      return node.name();
    }

    /** The name of one element as a column. */
    public String column(int element) {
      return value().element(name(), first + element);
    }
  }

  /**
   * A decision.
   *
   * @param choices the names of its choices; none if it is numeric
   * @param probabilities one block for each choice, with an element for each head
   * @param columns those of a matrix; 0 for anything else
   */
  public record Output(
      String name,
      Node node,
      boolean vector,
      List<String> choices,
      Node probabilities,
      int columns,
      List<Items> axes) {
    public Value value() {
      return shaped(node, vector, columns, axes);
    }

    public String column(int element) {
      return value().element(name, element);
    }

    /** One element's value: a number, or the name of a choice. */
    public String text(double value) {
      return choices.isEmpty() ? Text.exact(value) : choices.get((int) value);
    }
  }

  /** One element of a state, the time or the data, and whether the policy reads it. */
  public record Cell(Input input, int element, boolean read) {
    public String column() {
      return input.column(element);
    }

    /** The current row of data and a vector of one may also go by their bare names. */
    public List<String> spellings() {
      boolean bare =
          input.role() == Role.DATA ? input.first() + element == 0 : input.node().size() == 1;
      return bare ? List.of(column(), input.name(), input.name() + "[0]") : List.of(column());
    }
  }

  /** The node is not zero when the cause holds. */
  public record Guard(String cause, Node node) {}

  public record Weights(Node node, List<Integer> shape, double[] values) {}

  private static Value shaped(Node node, boolean vector, int columns, List<Items> axes) {
    Value value =
        columns > 0
            ? Value.matrix(node, node.size() / columns, columns)
            : vector ? Value.vector(node) : Value.scalar(node);
    return value.named(axes);
  }

  /** The named axes of its inputs and outputs, each once. */
  public List<Items> items() {
    return Stream.concat(outputs.stream().map(Output::axes), inputs.stream().map(Input::axes))
        .flatMap(List::stream)
        .filter(Items::isNamed)
        .distinct()
        .toList();
  }

  public int weightCount() {
    return weights.stream().mapToInt(each -> each.values().length).sum();
  }

  /** All weights, one parameter after another. */
  public double[] joinedWeights() {
    return weights.stream().flatMapToDouble(each -> Arrays.stream(each.values())).toArray();
  }

  public FrozenPolicy withValue(@Nullable FrozenPolicy other) {
    return new FrozenPolicy(inputs, outputs, guards, weights, scaling, form, other);
  }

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
        for (int index : node.indices()) {
          read.set(index);
        }
      } else {
        read.set(0, input.node().size());
      }
    }
    return read;
  }

  /** The elements of all inputs but the noise, in order. */
  public List<Cell> cells() {
    List<Cell> cells = new ArrayList<>();
    for (Input input : inputs) {
      BitSet read = elementsRead(input);
      for (int i = 0; input.role() != Role.NOISE && i < input.node().size(); i++) {
        cells.add(new Cell(input, i, read.get(i)));
      }
    }
    return cells;
  }

  /** The names of the elements of all decisions, in order. */
  public List<String> outputColumns() {
    List<String> columns = new ArrayList<>();
    for (Output output : outputs) {
      for (int i = 0; i < output.node().size(); i++) {
        columns.add(output.column(i));
      }
    }
    return List.copyOf(columns);
  }

  public int outputNumber(String decision) {
    for (int i = 0; i < outputs.size(); i++) {
      if (outputs.get(i).name().equals(decision)) {
        return i;
      }
    }
    throw Place.of("the policy")
        .error(
            "it has no decision " + Text.quote(decision),
            Text.suggest(decision, outputs.stream().map(Output::name).toList()));
  }

  /** The value, or NaN in a state that leaves no feasible decision. */
  public Node unlessInfeasible(Node value) {
    return where(sum(concat(guards, Guard::node)), constant(Double.NaN), value);
  }

  /** All decisions as one vector, from one vector of the cells. */
  public Node onRow(Node row) {
    return onRow(row, unlessInfeasible(concat(outputs, Output::node)));
  }

  /** The same for any value of its graph. */
  public Node onRow(Node row, Node value) {
    Rewriter rewriter = greedy();
    int at = 0;
    for (Input input : inputs) {
      if (input.role() == Role.NOISE) {
        continue;
      }
      rewriter.replace(input.node(), slice(row, at, input.node().size()));
      at += input.node().size();
    }
    return rewriter.apply(value);
  }

  /** A rewriter that fixes the weights, and takes the most probable choices. */
  public Rewriter greedy() {
    Rewriter rewriter = withWeights();
    for (Input input : inputs) {
      if (input.role() == Role.NOISE) {
        rewriter.replace(input.node(), zeros(input.node().size()));
      }
    }
    return rewriter;
  }

  /** A rewriter that turns the parameters into constants. */
  public Rewriter withWeights() {
    Map<Node, Node> constants = new HashMap<>();
    weights.forEach(each -> constants.put(each.node(), constant(each.values())));
    return Rewriter.replacing(constants);
  }
}
