package org.polgrad.model.constraint;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.atMost;
import static org.polgrad.core.graph.Nodes.ceil;
import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.extreme;
import static org.polgrad.core.graph.Nodes.floor;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.min;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.product;
import static org.polgrad.core.graph.Nodes.round;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.sumBlocks;
import static org.polgrad.core.graph.Nodes.where;

import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Source;

/** Makes a group's integer variables whole without breaking its bounds or its rows. */
public final class Rounding {
  /** Lets a sum of weights that equals the room pass in spite of rounding. */
  private static final double SLACK = 2e-7;

  private static final double GRID = 1024;

  private Rounding() {}

  /** Refuses a group for which feasible rounding cannot be promised. */
  public static void requirePossible(Group group, Node integer) {
    if (integer.isAll(0)) {
      return;
    }
    Source source = group.rows().get(0).source();
    if (group.rows().size() > 1 && !isRange(group)) {
      boolean network = FlowNetwork.of(group).isPresent();
      if ((network && integer.isAll(1)) || directions(group) != null) {
        return;
      }
      throw source.error(
          "integer decisions share "
              + group.rows().size()
              + " constraint rows, so rounding them cannot be promised to stay feasible",
          network
              ? "The rows form a network. Maybe make all of its decisions 'integer'."
              : "That takes constant weights, and either limits that each decision only uses up, or"
                  + " a network: each decision leaves one row and enters another, with weights of"
                  + " one size. Maybe turn == into <=, charge for a row in the cost, or drop"
                  + " 'integer'.");
    }
    Node weights = abs(slice(group.matrix(), 0, group.size()));
    boolean even =
        integer.isAll(1)
            && weights.isConstant()
            && weights.isAll(weights.values()[0])
            && group.bounded();
    if (isRange(group)
        && !weights.isAll(weights.values()[0])
        && width(group) < extreme(Op.MAX, mul(weights, integer)).values()[0]) {
      throw source.error(
          "the range is narrower than one step of an integer decision, so rounding cannot be"
              + " promised to stay in it",
          "Maybe widen it, or drop 'integer'.");
    }
    if (group.rows().get(0).equality() && !even) {
      throw source.error(
          "rounding integer decisions can keep an equality only if all of its variables are"
              + " integer, bounded, and of equal weight",
          "Maybe use <=, or drop 'integer'.");
    }
  }

  /**
   * For each variable, 1 if lowering it frees room in all its rows, or −1 if raising it does. Null
   * if neither does for some variable.
   */
  private static @Nullable Node directions(Group group) {
    Node matrix = group.matrix();
    if (!matrix.isConstant() || group.rows().stream().anyMatch(Row::equality)) {
      return null;
    }
    Node uses = sumBlocks(less(Nodes.ZERO, matrix), group.size());
    Node frees = sumBlocks(less(matrix, Nodes.ZERO), group.size());
    return mul(uses, frees).isAll(0) ? where(frees, constant(-1), Nodes.ONE) : null;
  }

  /** The whole number at or below a limit, which rounding may have left just short of it. */
  static Node down(Node limit) {
    return floor(add(limit, min(mul(abs(limit), SLACK), constant(0.25))));
  }

  static Node up(Node limit) {
    return neg(down(neg(limit)));
  }

  /** A whole and feasible point near the given one. */
  public static Node whole(Group group, Node point, Node integer) {
    Group box =
        group.within(
            where(integer, ceil(group.low()), group.low()),
            where(integer, floor(group.high()), group.high()));
    Node inside = box.project(point);
    if (group.rows().size() == 1 || isRange(group)) {
      return inOneSum(group, inside, integer);
    }
    return FlowNetwork.of(box)
        .filter(network -> integer.isAll(1))
        .map(network -> network.whole(inside))
        .orElseGet(() -> underLimits(box, inside, integer));
  }

  /** Rounds each variable in the direction that frees room, and then some of them back. */
  private static Node underLimits(Group group, Node inside, Node integer) {
    int rows = group.rows().size();
    Node sign = requireNonNull(directions(group));
    Node weights = abs(group.matrix());
    Node turned = mul(sign, clip(inside, group.low(), group.high()));
    Node down = where(integer, floor(turned), turned);
    Node remainders = sub(turned, down);
    Node limits = add(group.limits(), mul(abs(group.limits()), SLACK));
    Node raised =
        LargestRemainders.of(
            onGrid(remainders),
            sub(limits, product(weights, rows, down)),
            product(weights, rows, onGrid(remainders)),
            weights);
    return mul(sign, add(down, raised));
  }

  /** Remainders are compared on a grid, so that float32 and float64 break ties alike. */
  static Node onGrid(Node value) {
    return mul(round(mul(value, GRID)), 1 / GRID);
  }

  /** Whether its two rows bound one sum from above and from below. */
  private static boolean isRange(Group group) {
    return group.rows().size() == 2
        && group.rows().stream().noneMatch(Row::equality)
        && sumBlocks(group.matrix(), group.size()).isAll(0);
  }

  /** The width of a range where all that it reads is zero. */
  private static double width(Group group) {
    return Interpreter.evaluate(sum(group.limits()), Map.of())[0];
  }

  /**
   * Rounds each variable in the direction that frees room, then rounds back by largest remainder
   * while there is room. Under a budget only remainders above a half go back; under an equality, as
   * many as fill it; in a range, also as many as reach its lower end.
   */
  private static Node inOneSum(Group group, Node inside, Node integer) {
    int n = group.size();
    Node row = slice(group.matrix(), 0, n);
    Node sign = where(less(row, Nodes.ZERO), constant(-1), Nodes.ONE);
    Node weights = abs(row);
    Node turned = mul(sign, inside);
    Node down = where(integer, floor(turned), turned);
    Node remainder = sub(turned, down);
    Node wanting = less(constant(group.kind() == Group.Kind.BUDGET ? 0.5 : 0), remainder);
    Node limit = slice(group.limits(), 0, 1);

    // Element j × n + i says whether variable j comes no later than variable i.
    Node theirs = pick(remainder, n * n, i -> i / n);
    Node mine = pick(remainder, n * n, i -> i % n);
    Node first =
        constant(IntStream.range(0, n * n).mapToDouble(i -> i / n <= i % n ? 1 : 0).toArray());
    Node ahead = where(first, atMost(mine, theirs), less(mine, theirs));
    Node needed = sumBlocks(mul(ahead, pick(mul(wanting, weights), n * n, i -> i / n)), n);
    Node used = sum(mul(weights, down));
    Node raised = mul(wanting, atMost(needed, sub(add(limit, mul(abs(limit), SLACK)), used)));
    if (isRange(group)) {
      Node least = neg(slice(group.limits(), 1, 1));
      Node missing = sub(sub(least, mul(abs(least), SLACK)), used);
      raised =
          max(
              mul(raised, less(constant(0.5), remainder)),
              mul(wanting, less(sub(needed, weights), missing)));
    }
    return mul(sign, add(down, raised));
  }
}
