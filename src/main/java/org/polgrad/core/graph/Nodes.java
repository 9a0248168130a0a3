package org.polgrad.core.graph;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.random.Distribution;

/** Builds nodes. Constants fold at once, and adding zero or multiplying by one makes no node. */
public final class Nodes {
  public static final Node ZERO = constant(0);
  public static final Node ONE = constant(1);

  private Nodes() {}

  public static Node constant(double... values) {
    return new Node(Op.CONST, values.length, List.of(), values.clone());
  }

  public static Node zeros(int size) {
    return constant(new double[size]);
  }

  public static Node input(String name, int size) {
    return new Node(Op.INPUT, size, List.of(), name);
  }

  public static Node param(String name, int size) {
    return new Node(Op.PARAM, size, List.of(), name);
  }

  public static Node knob(String name, int size) {
    return new Node(Op.KNOB, size, List.of(), name);
  }

  public static Node noise(List<Distribution> elements, String stream) {
    return elements.isEmpty()
        ? zeros(0)
        : new Node(Op.NOISE, elements.size(), List.of(), new Node.Noise(elements, stream));
  }

  /** Independent draws of one distribution. */
  public static Node noise(Distribution each, int size, String stream) {
    return noise(Collections.nCopies(size, each), stream);
  }

  public static Node recorded(String column, int from, int size) {
    return size == 0 ? zeros(0) : new Node(Op.DATA, size, List.of(), new Node.Window(column, from));
  }

  public static Node label(Node value, Source source) {
    return folded(Op.LABEL, value.size(), List.of(value), source);
  }

  /** An elementwise operation. */
  public static Node map(Op op, Node... args) {
    int size = 1;
    for (Node arg : args) {
      require(arg.size() == 1 || size == 1 || arg.size() == size, op);
      size = arg.size() == 1 ? size : arg.size();
    }
    return folded(op, size, List.of(args), null);
  }

  public static Node add(Node a, Node b) {
    return map(Op.ADD, a, b);
  }

  public static Node sub(Node a, Node b) {
    return map(Op.SUB, a, b);
  }

  public static Node mul(Node a, Node b) {
    return map(Op.MUL, a, b);
  }

  public static Node mul(Node a, double factor) {
    return mul(a, constant(factor));
  }

  public static Node div(Node a, Node b) {
    return map(Op.DIV, a, b);
  }

  public static Node neg(Node a) {
    return map(Op.NEG, a);
  }

  public static Node abs(Node a) {
    return map(Op.ABS, a);
  }

  public static Node exp(Node a) {
    return map(Op.EXP, a);
  }

  public static Node log(Node a) {
    return map(Op.LOG, a);
  }

  public static Node sqrt(Node a) {
    return map(Op.SQRT, a);
  }

  public static Node square(Node a) {
    return mul(a, a);
  }

  public static Node floor(Node a) {
    return map(Op.FLOOR, a);
  }

  public static Node ceil(Node a) {
    return neg(floor(neg(a)));
  }

  public static Node round(Node a) {
    return map(Op.ROUND, a);
  }

  public static Node relu(Node a) {
    return map(Op.RELU, a);
  }

  public static Node detach(Node a) {
    return map(Op.DETACH, a);
  }

  public static Node min(Node a, Node b) {
    return map(Op.MIN, a, b);
  }

  public static Node max(Node a, Node b) {
    return map(Op.MAX, a, b);
  }

  public static Node less(Node a, Node b) {
    return map(Op.LT, a, b);
  }

  public static Node atMost(Node a, Node b) {
    return map(Op.LE, a, b);
  }

  public static Node equal(Node a, Node b) {
    return map(Op.EQ, a, b);
  }

  public static Node not(Node a) {
    return equal(a, ZERO);
  }

  public static Node where(Node condition, Node a, Node b) {
    return map(Op.IF, condition, a, b);
  }

  public static Node clip(Node a, Node low, Node high) {
    return min(max(a, low), high);
  }

  public static Node mod(Node a, Node b) {
    return sub(a, mul(b, floor(div(a, b))));
  }

  /** 1 where a is finite: a − a is NaN otherwise. */
  public static Node finite(Node a) {
    return equal(sub(a, a), ZERO);
  }

  public static Node pick(Node vector, int... indices) {
    boolean whole = indices.length == vector.size();
    for (int i = 0; i < indices.length; i++) {
      require(indices[i] >= 0 && indices[i] < vector.size(), Op.PICK);
      whole &= indices[i] == i;
    }
    return whole ? vector : folded(Op.PICK, indices.length, List.of(vector), indices.clone());
  }

  /** A vector whose element i is the given one's element index(i). */
  public static Node pick(Node vector, int size, IntUnaryOperator index) {
    int[] indices = new int[size];
    Arrays.setAll(indices, index);
    return pick(vector, indices);
  }

  public static Node slice(Node vector, int from, int size) {
    return pick(vector, size, i -> from + i);
  }

  /** Repeats a single value to fill a size; a vector of that size stays as it is. */
  public static Node fill(Node value, int size) {
    require(value.size() == 1 || value.size() == size, Op.PICK);
    return value.size() == size ? value : pick(value, new int[size]);
  }

  /** One part for each item, joined. */
  public static <T> Node concat(List<T> items, Function<T, Node> part) {
    return concat(items.stream().map(part).toList());
  }

  public static Node concat(Node... parts) {
    return concat(List.of(parts));
  }

  public static Node concat(List<Node> parts) {
    List<Node> kept = new ArrayList<>();
    int size = 0;
    for (Node part : parts) {
      // Neighbouring slices of one vector join up again.
      Node last = kept.isEmpty() ? part : kept.get(kept.size() - 1);
      if (!kept.isEmpty()
          && last.isSlice()
          && part.isSlice()
          && last.arg(0) == part.arg(0)
          && last.indices()[0] + last.size() == part.indices()[0]) {
        kept.set(kept.size() - 1, slice(part.arg(0), last.indices()[0], last.size() + part.size()));
      } else if (part.size() > 0) {
        kept.add(part);
      }
      size += part.size();
    }
    return kept.size() == 1 ? kept.get(0) : folded(Op.CONCAT, size, kept, null);
  }

  public static Node sum(Node vector) {
    return sumBlocks(vector, 1);
  }

  /** Adds up the vector's consecutive blocks of the given size. */
  public static Node sumBlocks(Node vector, int size) {
    if (vector.size() == size) {
      return vector;
    }
    require(size > 0 && vector.size() % size == 0, Op.SUM);
    return folded(Op.SUM, size, List.of(vector), null);
  }

  public static Node extreme(Op minOrMax, Node vector) {
    return extremeOfBlocks(minOrMax, vector, 1);
  }

  /**
   * The least or greatest of consecutive blocks, by halving, so that every engine breaks ties
   * alike.
   */
  public static Node extremeOfBlocks(Op minOrMax, Node vector, int size) {
    Node rest = vector;
    while (rest.size() > size) {
      int half = rest.size() / size / 2 * size;
      Node pairs = map(minOrMax, slice(rest, 0, half), slice(rest, half, half));
      rest = concat(pairs, slice(rest, 2 * half, rest.size() - 2 * half));
    }
    return rest;
  }

  /** The index of the first element that is the least or the greatest. It passes a NaN on. */
  public static Node positionOf(Op minOrMax, Node vector) {
    Node best = extreme(minOrMax, vector);
    Node first =
        extreme(
            Op.MIN, where(equal(vector, best), range(0, vector.size()), constant(vector.size())));
    return where(less(first, constant(vector.size())), first, constant(Double.NaN));
  }

  /** A call of a user's function. */
  public static Node external(Op op, External function, int size, Node... args) {
    return new Node(op, size, List.of(args), function);
  }

  /** Running sums, by adding copies shifted 1, 2, 4, ... places. */
  public static Node cumsum(Node vector) {
    Node sums = vector;
    for (int shift = 1; shift < vector.size(); shift *= 2) {
      sums = add(sums, concat(zeros(shift), slice(sums, 0, vector.size() - shift)));
    }
    return sums;
  }

  /** The numbers from, from + 1, ... */
  public static Node range(int from, int size) {
    double[] values = new double[size];
    Arrays.setAll(values, i -> from + i);
    return constant(values);
  }

  /** A row-major matrix of the given number of rows, times a vector. */
  public static Node product(Node matrix, int rows, Node vector) {
    int columns = vector.size();
    require(matrix.size() == (long) rows * columns, Op.DENSE);
    if (matrix.size() == 0) {
      return zeros(rows);
    }
    if (matrix.isConstant()
        && rows == columns
        && IntStream.range(0, matrix.size())
            .allMatch(i -> i / rows == i % rows || matrix.values()[i] == 0)) {
      return mul(pick(matrix, rows, i -> i * (rows + 1)), vector);
    }
    if (isShared(matrix)) {
      return dense(matrix, rows, vector, null);
    }
    Node byColumn = pick(matrix, matrix.size(), i -> i % rows * columns + i / rows);
    return sumBlocks(mul(byColumn, pick(vector, matrix.size(), i -> i / rows)), rows);
  }

  /** A network layer: weights times each item's vector, plus any bias. */
  public static Node dense(Node weights, int rows, Node vector, @Nullable Node bias) {
    require(
        isShared(weights)
            && rows > 0
            && weights.size() % rows == 0
            && vector.size() % (weights.size() / rows) == 0
            && (bias == null || (isShared(bias) && bias.size() == rows)),
        Op.DENSE);
    return folded(
        Op.DENSE,
        rows * (vector.size() / (weights.size() / rows)),
        bias == null ? List.of(weights, vector) : List.of(weights, vector, bias),
        null);
  }

  public static Node gather(Node vector, Node indices) {
    require(vector.size() > 0, Op.GATHER);
    return folded(Op.GATHER, indices.size(), List.of(vector, indices), null);
  }

  /** Whether engines keep it as one flat table for all paths. */
  public static boolean isShared(Node node) {
    return node.op() == Op.CONST || node.op() == Op.PARAM;
  }

  static Node folded(Op op, int size, List<Node> args, @Nullable Object detail) {
    if (size == 0) {
      return zeros(0);
    }
    Node node = new Node(op, size, args, detail);
    double[][] values = new double[args.size()][];
    for (int i = 0; i < values.length; i++) {
      if (!args.get(i).isConstant() || op == Op.TENSOR) {
        return simplified(node);
      }
      values[i] = args.get(i).values();
    }
    double[] result = new double[size];
    Arithmetic.compute(node, values, result);
    return new Node(Op.CONST, size, List.of(), result);
  }

  private static Node simplified(Node node) {
    Node same =
        switch (node.op()) {
          case ADD ->
              node.arg(0).isAll(0) ? node.arg(1) : node.arg(1).isAll(0) ? node.arg(0) : node;
          case MUL ->
              node.arg(0).isAll(1) ? node.arg(1) : node.arg(1).isAll(1) ? node.arg(0) : node;
          case SUB -> node.arg(1).isAll(0) ? node.arg(0) : node;
          case DIV -> node.arg(1).isAll(1) ? node.arg(0) : node;
          case NEG -> node.arg(0).op() == Op.NEG ? node.arg(0).arg(0) : node;
          case IF -> node.arg(0).isAll(1) ? node.arg(1) : node.arg(0).isAll(0) ? node.arg(2) : node;
          default -> node;
        };
    return fill(same, node.size());
  }

  private static void require(boolean sizesFit, Op op) {
    if (!sizesFit) {
      throw new IllegalArgumentException("the arguments of " + op + " do not fit together");
    }
  }
}
