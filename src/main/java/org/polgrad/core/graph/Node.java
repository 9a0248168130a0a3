package org.polgrad.core.graph;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.random.Distribution;

/** One immutable vertex of the graph: a vector of a fixed size. Nodes are compared by identity. */
public final class Node {
  /** Which rows of a data column a {@link Op#DATA} leaf reads: size rows, from t + from on. */
  public record Window(String column, int from) {}

  /**
   * What a {@link Op#NOISE} leaf draws.
   *
   * @param stream names the random stream, so a draw keeps its numbers when others are added
   */
  public record Noise(List<Distribution> elements, String stream) {}

  private final Op op;
  private final int size;
  private final List<Node> args;
  private final @Nullable Object detail;

  Node(Op op, int size, List<Node> args, @Nullable Object detail) {
    this.op = op;
    this.size = size;
    this.args = List.copyOf(args);
    this.detail = detail;
  }

  public Op op() {
    return op;
  }

  public int size() {
    return size;
  }

  public List<Node> args() {
    return args;
  }

  public Node arg(int position) {
    return args.get(position);
  }

  public boolean isConstant() {
    return op == Op.CONST;
  }

  /** Whether it is a constant with this value in every element. */
  public boolean isAll(double value) {
    if (op != Op.CONST) {
      return false;
    }
    for (double element : values()) {
      if (element != value) {
        return false;
      }
    }
    return true;
  }

  /** The numbers of a constant. Callers must not change them. */
  public double[] values() {
    return (double[]) requireNonNull(detail);
  }

  /** The indices of a pick. Callers must not change them. */
  public int[] indices() {
    return (int[]) requireNonNull(detail);
  }

  /** Whether this is a pick of consecutive elements. */
  public boolean isSlice() {
    if (op != Op.PICK) {
      return false;
    }
    int[] indices = indices();
    for (int i = 1; i < indices.length; i++) {
      if (indices[i] != indices[0] + i) {
        return false;
      }
    }
    return true;
  }

  /** The number of items, one after another, that a dense layer applies its matrix to. */
  public int items() {
    return items(size, arg(1).size(), arg(0).size());
  }

  /** The same, from the sizes of a layer's two ends and of its matrix. */
  public static int items(int outputs, int inputs, int weights) {
    return (int) Math.round(Math.sqrt((double) outputs * inputs / weights));
  }

  /** The name of an input, a parameter or a knob. */
  public String name() {
    return (String) requireNonNull(detail);
  }

  public Noise noise() {
    return (Noise) requireNonNull(detail);
  }

  public External external() {
    return (External) requireNonNull(detail);
  }

  public Window window() {
    return (Window) requireNonNull(detail);
  }

  /** The expression that a label stands for. */
  public Source source() {
    return (Source) requireNonNull(detail);
  }

  /** Whether another does the same to its arguments. */
  boolean isLike(Node other) {
    return op == other.op && size == other.size && Objects.deepEquals(detail, other.detail);
  }

  /** Equal for nodes that are alike. Of a long constant it reads only the start. */
  int likeHash() {
    int own =
        switch (op) {
          case CONST -> Arrays.hashCode(Arrays.copyOf(values(), Math.min(size, 256)));
          case PICK -> Arrays.hashCode(indices());
          case NOISE -> noise().stream().hashCode();
          default -> 0;
        };
    return 31 * (31 * own + size) + op.name().hashCode();
  }

  /** The same operation on other arguments of the same sizes. */
  public Node with(List<Node> others) {
    return others.equals(args) ? this : Nodes.folded(op, size, others, detail);
  }

  @Override
  public String toString() {
    return op + "[" + size + "]";
  }
}
