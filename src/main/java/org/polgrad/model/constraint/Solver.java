package org.polgrad.model.constraint;

import static org.polgrad.core.graph.Nodes.external;

import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.External;
import org.polgrad.core.graph.Iteration;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;

/**
 * A Euclidean projection onto a box cut by rows, for one path at a time. It keeps scratch space, so
 * each thread takes a {@link #copy}. If the set is empty the result keeps to the box, and some row
 * is left broken.
 *
 * <p>The argument is the point, the lower and upper bounds, the rows' coefficients and their
 * limits. The result is the projection. With a Jacobian it goes on with each variable's side (−1 on
 * its lower bound, 1 on its upper, else 0), each row's multiplier, and for each row the change in
 * the projection per unit of its limit.
 */
public abstract sealed class Solver implements External
    permits BudgetSolver, MultiplierSolver, PolyhedronSolver {
  /** Stands for a missing bound. A true infinity would turn to NaN when multiplied by zero. */
  static final double UNBOUNDED = 1e30;

  /** A point this many times larger than its projection loses digits, so it is projected again. */
  private static final double FAR = 1e3;

  private static final int MOST_PASSES = 4;

  final int size;
  final int rows;
  final int equalities;
  final boolean jacobian;
  private final double[] again;

  /** The equalities are the first rows. */
  Solver(int size, int rows, int equalities, boolean jacobian) {
    this.size = size;
    this.rows = rows;
    this.equalities = equalities;
    this.jacobian = jacobian;
    this.again = new double[argumentSize()];
  }

  static Solver of(int size, int rows, int equalities, boolean jacobian) {
    return rows == 1
        ? new BudgetSolver(size, equalities, jacobian)
        // With far more rows than variables, most are redundant, which the active-set method bears
        // better.
        : rows <= 2 * size
            ? new MultiplierSolver(size, rows, equalities, jacobian)
            : new PolyhedronSolver(size, rows, equalities, jacobian);
  }

  /** The node that a policy file names. */
  public static Node named(String name, Node argument) {
    Matcher parts =
        Pattern.compile("projection of (\\d{1,4}) by (\\d{1,4}) rows, (\\d{1,4}) equal")
            .matcher(name);
    if (!parts.matches()) {
      throw new IllegalArgumentException("no solver is named " + name);
    }
    int size = Integer.parseInt(parts.group(1));
    int rows = Integer.parseInt(parts.group(2));
    if (argument.size() != (3 + rows) * size + rows) {
      throw new IllegalArgumentException("the argument does not fit " + name);
    }
    return of(size, rows, Integer.parseInt(parts.group(3)), false).on(argument);
  }

  Node on(Node argument) {
    return external(Op.CALL, this, jacobian ? 2 * size + rows + rows * size : size, argument);
  }

  private int argumentSize() {
    return (3 + rows) * size + rows;
  }

  @Override
  public final String name() {
    return "projection of " + size + " by " + rows + " rows, " + equalities + " equal";
  }

  @Override
  public final External copy() {
    return of(size, rows, equalities, jacobian);
  }

  @Override
  public final void apply(double[] argument, double[] result) {
    double before = largest(argument);
    if (!Double.isFinite(before)) {
      Arrays.fill(result, Double.NaN);
      return;
    }
    project(argument, result, jacobian);
    for (int pass = 1;
        pass < MOST_PASSES && before > FAR * largest(result) && largest(result) > 0;
        pass++) {
      before = largest(result);
      System.arraycopy(argument, 0, again, 0, again.length);
      System.arraycopy(result, 0, again, 0, size);
      project(again, result, false);
    }
  }

  @Override
  public final @Nullable Iteration asIteration(Node argument) {
    return jacobian ? null : DualAscent.of(argument, size, rows, equalities);
  }

  /** Writes the projection and, if asked, what its derivative needs. */
  abstract void project(double[] argument, double[] result, boolean describe);

  final double largest(double[] values) {
    double largest = 0;
    for (int i = 0; i < size; i++) {
      largest = Math.max(largest, Math.abs(values[i]));
    }
    return largest;
  }
}
