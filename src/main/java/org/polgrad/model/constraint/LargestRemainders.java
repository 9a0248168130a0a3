package org.polgrad.model.constraint;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.external;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.positionOf;
import static org.polgrad.core.graph.Nodes.product;
import static org.polgrad.core.graph.Nodes.range;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sumBlocks;
import static org.polgrad.core.graph.Nodes.where;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.polgrad.core.graph.External;
import org.polgrad.core.graph.Iteration;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;

/**
 * Says which variables go up by one after all were rounded down, under rows with no negative
 * weight. They take turns by largest remainder. One goes up if every row has room for it, and
 * either its remainder is above a half or one of its rows has lost more than half of its weight.
 *
 * <p>The argument is the remainders, each row's room, what each row lost in rounding down, and the
 * weights row by row.
 */
public record LargestRemainders(int size, int rows) implements External {
  private static final long INDEX = (1 << 22) - 1;

  /** The node that a policy file names, if it is one of these. */
  public static Optional<Node> named(String name, Node argument) {
    Matcher parts = Pattern.compile("rounding of (\\d{1,7}) by (\\d{1,4}) rows").matcher(name);
    if (!parts.matches()) {
      return Optional.empty();
    }
    int size = Integer.parseInt(parts.group(1));
    int rows = Integer.parseInt(parts.group(2));
    if (argument.size() != size + (2L + size) * rows) {
      throw new IllegalArgumentException("the argument does not fit " + name);
    }
    return Optional.of(external(Op.CALL, new LargestRemainders(size, rows), size, argument));
  }

  /** 1 for the entrants that fit into some room, taken by merit, which must not be negative. */
  public static Node firstToFit(Node entrants, Node merits, Node sizes, Node room) {
    // An entrant goes up unasked only with a remainder above a half.
    return of(where(entrants, add(merits, Nodes.ONE), Nodes.ZERO), room, Nodes.ZERO, sizes);
  }

  static Node of(Node remainders, Node room, Node lost, Node weights) {
    return external(
        Op.CALL,
        new LargestRemainders(remainders.size(), room.size()),
        remainders.size(),
        concat(remainders, room, lost, weights));
  }

  @Override
  public String name() {
    return "rounding of " + size + " by " + rows + " rows";
  }

  @Override
  public double work(int argumentSize) {
    return 10.0 * argumentSize;
  }

  @Override
  public void apply(double[] in, double[] raised) {
    Arrays.fill(raised, 0);
    double[] used = new double[rows];
    int weights = size + 2 * rows;
    long[] turns = new long[size];
    int count = enter(turns, in);
    double[] lightest = lightest(turns, count, in);
    for (int at = count / 2 - 1; at >= 0; at--) {
      sink(turns, at, turns[at], count);
    }
    // A heap, since a small room is full long before all have had their turn.
    for (boolean open = true; count > 0 && open; ) {
      int variable = variable(turns[0]);
      count--;
      sink(turns, 0, turns[count], count);
      boolean fits = true;
      boolean wanted = in[variable] > 0.5;
      for (int row = 0; row < rows && fits; row++) {
        double weight = in[weights + row * size + variable];
        fits = weight == 0 || weight <= in[size + row] - used[row];
        wanted |= weight > 0 && weight / 2 < in[size + rows + row] - used[row];
      }
      if (fits && wanted) {
        raised[variable] = 1;
        for (int row = 0; row < rows; row++) {
          used[row] += in[weights + row * size + variable];
          open &= lightest[row] <= Math.max(0, in[size + row] - used[row]);
        }
      }
    }
  }

  /**
   * Lists the variables that have a remainder, and counts them. Positive doubles compare as their
   * bits do, and the lowest bits give way to the index.
   */
  private int enter(long[] turns, double[] remainders) {
    int count = 0;
    for (int variable = 0; variable < size; variable++) {
      turns[count] = (Double.doubleToRawLongBits(remainders[variable]) | INDEX) ^ variable;
      count += remainders[variable] > 0 ? 1 : 0;
    }
    return count;
  }

  private static int variable(long turn) {
    return (int) (~turn & INDEX);
  }

  /** Each row's least weight among the listed variables. */
  private double[] lightest(long[] turns, int count, double[] in) {
    double[] least = new double[rows];
    for (int row = 0; row < rows; row++) {
      least[row] = Double.POSITIVE_INFINITY;
      for (int i = 0; i < count; i++) {
        double weight = in[size + 2 * rows + row * size + variable(turns[i])];
        least[row] = weight < least[row] ? weight : least[row];
      }
    }
    return least;
  }

  /** Puts a key into a heap with the largest on top, at a place or below it. */
  private static void sink(long[] heap, int place, long key, int count) {
    int at = place;
    for (int child = 2 * at + 1; child < count; child = 2 * at + 1) {
      child += child + 1 < count && heap[child + 1] > heap[child] ? 1 : 0;
      if (heap[child] <= key) {
        break;
      }
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = key;
  }

  /**
   * A variable that is passed over could not go up later either, so each step raises the best of
   * those that can.
   */
  @Override
  public Iteration asIteration(Node argument) {
    Node remainders = slice(argument, 0, size);
    Node weights = slice(argument, size + 2 * rows, size * rows);
    Node raised = input("raised", size);
    Node used = product(weights, rows, raised);
    IntFunction<Node> left =
        at -> pick(sub(slice(argument, at, rows), used), size * rows, i -> i / size);
    Node blocked = sumBlocks(mul(weights, less(left.apply(size), weights)), size);
    Node missed = sumBlocks(mul(weights, less(mul(weights, 0.5), left.apply(size + rows))), size);
    Node wanted = add(less(constant(0.5), remainders), missed);
    Node claims = where(mul(wanted, not(add(blocked, raised))), remainders, Nodes.ZERO);
    Node first = mul(less(Nodes.ZERO, claims), equal(range(0, size), positionOf(Op.MAX, claims)));
    return new Iteration(raised, zeros(size), add(raised, first));
  }
}
