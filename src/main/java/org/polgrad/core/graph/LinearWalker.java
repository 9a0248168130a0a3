package org.polgrad.core.graph;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs a graph on symbolic values. It does all that is linear, and hands the rest to a subclass.
 */
public abstract class LinearWalker<T> {
  private final Map<Node, List<T>> values = new HashMap<>();

  protected abstract T number(double value);

  /** The number that a value stands for; null if it varies. */
  protected abstract @Nullable Double known(T value);

  protected abstract T combination(int count, IntToDoubleFunction weight, IntFunction<T> term);

  /** One element of an operation that is not linear, from those of its first and last arguments. */
  protected abstract T nonlinear(Node node, T first, T last);

  /** The numbers of a leaf that was given no value. */
  protected double[] leaf(Node node) {
    return node.values();
  }

  public final void set(Node leaf, List<T> elements) {
    values.put(leaf, elements);
  }

  public final void clear() {
    values.clear();
  }

  public final List<T> value(Node root) {
    for (Node node : Graphs.order(List.of(root), values::containsKey)) {
      values.put(node, compute(node));
    }
    return requireNonNull(values.get(root));
  }

  private List<T> compute(Node node) {
    if (node.op().isLeaf()) {
      return Arrays.stream(leaf(node)).mapToObj(this::number).toList();
    }
    List<List<T>> args = node.args().stream().map(values::get).toList();
    if (args.stream().flatMap(List::stream).allMatch(element -> known(element) != null)) {
      double[] result = new double[node.size()];
      Arithmetic.compute(node, args.stream().map(this::numbers).toArray(double[][]::new), result);
      return Arrays.stream(result).mapToObj(this::number).toList();
    }
    return node.op() == Op.CONCAT
        ? args.stream().flatMap(List::stream).toList()
        : IntStream.range(0, node.size()).mapToObj(i -> element(node, args, i)).toList();
  }

  private double[] numbers(List<T> value) {
    return value.stream().mapToDouble(each -> requireNonNull(known(each))).toArray();
  }

  private T element(Node node, List<List<T>> args, int i) {
    List<T> first = args.get(0);
    List<T> last = args.get(args.size() - 1);
    T a = first.get(i % first.size());
    T b = last.get(i % last.size());
    Double knownA = known(a);
    Double knownB = known(b);
    int size = node.size();
    T linear =
        switch (node.op()) {
          case LABEL -> a;
          case NEG -> times(-1, a);
          case ADD -> combination(2, k -> 1, k -> k == 0 ? a : b);
          case SUB -> combination(2, k -> 1 - 2 * k, k -> k == 0 ? a : b);
          case MUL -> knownA != null ? times(knownA, b) : knownB != null ? times(knownB, a) : null;
          case DIV -> knownB == null ? null : times(1 / knownB, a);
          case IF ->
              knownA == null ? null : knownA == 0 ? b : args.get(1).get(i % args.get(1).size());
          case PICK -> first.get(node.indices()[i]);
          case GATHER -> knownB == null ? null : first.get(Arithmetic.index(knownB, first.size()));
          case SUM -> combination(first.size() / size, k -> 1, k -> first.get(k * size + i));
          case DENSE ->
              combination(last.size(), k -> node.arg(0).values()[i * last.size() + k], last::get);
          default -> null;
        };
    return linear != null ? linear : nonlinear(node, a, b);
  }

  private T times(double factor, T value) {
    return combination(1, k -> factor, k -> value);
  }
}
