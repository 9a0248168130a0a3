package org.polgrad.core.graph;

import static org.polgrad.core.graph.Nodes.pick;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Text;

/**
 * A node with the shape that the language gives it.
 *
 * @param shape empty for a scalar; one length for a vector; rows and columns for a matrix
 * @param axes the items along each axis; empty if none has names
 */
public record Value(Node node, List<Integer> shape, List<Items> axes) {
  /** The most elements that one value may have. */
  public static final int MAX_SIZE = 1_000_000;

  public Value {
    axes = axes.stream().anyMatch(Items::isNamed) ? axes : List.of();
  }

  public Value(Node node, List<Integer> shape) {
    this(node, shape, List.of());
  }

  public static Value scalar(Node node) {
    return new Value(node, List.of());
  }

  public static Value vector(Node node) {
    return new Value(node, List.of(node.size()));
  }

  public static Value matrix(Node node, int rows, int columns) {
    return new Value(node, List.of(rows, columns));
  }

  public int rank() {
    return shape.size();
  }

  public int size() {
    return node.size();
  }

  public int rows() {
    return shape.get(0);
  }

  public int columns() {
    return shape.get(rank() - 1);
  }

  /** The columns of a matrix; 0 for anything else. */
  public int matrixColumns() {
    return rank() == 2 ? columns() : 0;
  }

  public Items items(int axis) {
    return axes.isEmpty() ? Items.NONE : axes.get(axis);
  }

  public Value named(List<Items> others) {
    return new Value(node, shape, others);
  }

  /** What stands for an element between brackets: its position, or its item's name. */
  public String label(int index) {
    return rank() == 2
        ? items(0).label(index / columns()) + "," + items(1).label(index % columns())
        : items(0).label(index);
  }

  /** What tables call one of its elements. */
  public String element(String name, int index) {
    return rank() == 0 ? name : name + "[" + label(index) + "]";
  }

  /** Some numbers of its size, under the names of its items if it has any. */
  public String describe(double[] values) {
    IntFunction<String> entry = i -> label(i) + ": " + Text.number(values[i]);
    return axes.isEmpty()
        ? Text.numbers(values)
        : "{" + Text.list(IntStream.range(0, size()).mapToObj(entry).toList()) + "}";
  }

  /** The same shape and names around another node. */
  public Value with(Node other) {
    return new Value(other, shape, axes);
  }

  /**
   * The same with one axis in the order of some items, if both have names.
   *
   * @param mismatch the error for an item that only one of them has
   */
  public Value inOrderOf(Items wanted, int axis, Function<String, BadInputException> mismatch) {
    Items own = items(axis);
    if (!own.isNamed() || !wanted.isNamed() || own.equals(wanted)) {
      return this;
    }
    Optional<String> lone = own.unmatched(wanted);
    if (lone.isPresent()) {
      throw mismatch.apply(lone.get());
    }
    int[] order = wanted.positionsIn(own);
    int width = columns();
    IntUnaryOperator source =
        axis == rank() - 1
            ? i -> i / width * width + order[i % width]
            : i -> order[i / width] * width + i % width;
    List<Items> renamed = new ArrayList<>(axes);
    renamed.set(axis, wanted);
    return new Value(pick(node, size(), source), shape, renamed);
  }

  /** The same along every axis of another value, if that has as many. */
  public Value inOrderOf(Value other, Function<String, BadInputException> mismatch) {
    Value ordered = this;
    for (int axis = 0; rank() == other.rank() && axis < rank(); axis++) {
      ordered = ordered.inOrderOf(other.items(axis), axis, mismatch);
    }
    return ordered;
  }

  /** The shape in words. */
  public String describe() {
    return switch (rank()) {
      case 0 -> "a scalar";
      case 1 -> "a vector of " + size();
      default -> "a " + rows() + " by " + columns() + " matrix";
    };
  }

  /** The value as a count, which it must be. */
  public int count(Source source, String role) {
    int count = wholeNumber(source, role);
    if (count < 0 || count > MAX_SIZE) {
      throw source.error(role + " is " + count, "It must be from 0 to " + MAX_SIZE + ".");
    }
    return count;
  }

  /** The value as a constant whole number, which it must be. */
  public int wholeNumber(Source source, String role) {
    double value = number(source, role);
    if (Math.abs(value - Math.rint(value)) > 1e-9 || Math.abs(value) > 1e9) {
      throw source.error(
          role + " is " + Text.number(value), "It must be a whole number, at most 1e9.");
    }
    return (int) Math.rint(value);
  }

  /** The value as one constant number, which it must be. */
  public double number(Source source, String role) {
    if (size() != 1) {
      throw source.error(role + " is " + describe(), "It must be one number.");
    }
    return constants(source, role)[0];
  }

  /** The value's numbers, which must be constant. */
  public double[] constants(Source source, String role) {
    if (!node.isConstant()) {
      throw source.error(
          role + " is not constant", "Maybe build it from numbers and constants alone.");
    }
    if (Arrays.stream(node.values()).anyMatch(Double::isNaN)) {
      throw source.error(
          role + " is not a number",
          "Maybe it divides 0 by 0, or takes a root or a logarithm of a negative number.");
    }
    return node.values();
  }
}
