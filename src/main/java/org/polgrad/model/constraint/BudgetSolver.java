package org.polgrad.model.constraint;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.atMost;
import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.extreme;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.min;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.square;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.sumBlocks;
import static org.polgrad.core.graph.Nodes.where;

import java.util.function.UnaryOperator;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;

/**
 * Projects onto a box and one row: a budget or a simplex, with any weights. The projection is
 * clip(y − λ w), and w · clip(y − λ w) falls piecewise linearly in λ, so a search among its
 * breakpoints finds λ exactly.
 */
final class BudgetSolver extends Solver {
  private final double[] weights;
  private final double[] enters;
  private final double[] leaves;
  private final double[] breakpoints;

  BudgetSolver(int size, int equalities, boolean jacobian) {
    super(size, 1, equalities, jacobian);
    weights = new double[size];
    enters = new double[size];
    leaves = new double[size];
    breakpoints = new double[2 * size];
  }

  @Override
  void project(double[] in, double[] out, boolean describe) {
    System.arraycopy(in, 3 * size, weights, 0, size);
    // An equality that is undershot is an overshot one with its signs turned.
    double sign = equalities > 0 && spent(in, 0) < in[4 * size] ? -1 : 1;
    for (int i = 0; i < size; i++) {
      weights[i] *= sign;
    }
    double limit = sign * in[4 * size];
    boolean binds = equalities > 0 || spent(in, 0) > limit;
    double last = binds ? lastOverspent(in, limit) : 0;
    double slope = 0;
    for (int i = 0; binds && i < size; i++) {
      slope += enters[i] <= last && last < leaves[i] ? weights[i] * weights[i] : 0;
    }
    double multiplier = slope > 0 ? last + (spent(in, last) - limit) / slope : last;
    for (int i = 0; i < size; i++) {
      double moved = in[i] - multiplier * weights[i];
      out[i] = Math.min(Math.max(moved, in[size + i]), in[2 * size + i]);
      if (describe) {
        boolean free =
            (binds && weights[i] != 0) ? (enters[i] <= last && last < leaves[i]) : out[i] == moved;
        out[size + i] = free ? 0 : moved - in[size + i] < in[2 * size + i] - moved ? -1 : 1;
        out[2 * size + 1 + i] = free && slope > 0 ? sign * weights[i] / slope : 0;
      }
    }
    if (describe) {
      out[2 * size] = sign * multiplier;
    }
  }

  /** The largest breakpoint, or 0, at which the limit is still passed. */
  private double lastOverspent(double[] in, double limit) {
    int count = 0;
    for (int i = 0; i < size; i++) {
      double weight = weights[i] == 0 ? 1 : weights[i];
      double atLow = (in[i] - in[size + i]) / weight;
      double atHigh = (in[i] - in[2 * size + i]) / weight;
      enters[i] = Math.min(atLow, atHigh);
      leaves[i] = Math.max(atLow, atHigh);
      if (enters[i] > 0) {
        breakpoints[count++] = enters[i];
      }
      if (leaves[i] > 0) {
        breakpoints[count++] = leaves[i];
      }
    }
    double last = 0;
    while (count > 0) {
      double pivot = breakpoints[count / 2];
      boolean over = spent(in, pivot) > limit;
      last = over ? pivot : last;
      int kept = 0;
      for (int i = 0; i < count; i++) {
        breakpoints[kept] = breakpoints[i];
        kept += (over ? breakpoints[i] > pivot : breakpoints[i] < pivot) ? 1 : 0;
      }
      count = kept;
    }
    return last;
  }

  private double spent(double[] in, double multiplier) {
    double sum = 0;
    for (int i = 0; i < size; i++) {
      sum +=
          weights[i]
              * Math.min(Math.max(in[i] - multiplier * weights[i], in[size + i]), in[2 * size + i]);
    }
    return sum;
  }

  /** The same search, with every breakpoint tried at once. */
  @Override
  public Node inGraph(Node argument) {
    Node result = pass(slice(argument, 0, size), argument);
    // A second pass mends the digits that a far point loses.
    return jacobian ? result : slice(pass(slice(result, 0, size), argument), 0, size);
  }

  private Node pass(Node point, Node argument) {
    Node low = slice(argument, size, size);
    Node high = slice(argument, 2 * size, size);
    Node excess =
        sub(
            sum(mul(slice(argument, 3 * size, size), clip(point, low, high))),
            slice(argument, 4 * size, 1));
    Node sign =
        equalities > 0 ? where(less(excess, Nodes.ZERO), constant(-1), Nodes.ONE) : Nodes.ONE;
    Node w = mul(sign, slice(argument, 3 * size, size));
    Node limit = mul(sign, slice(argument, 4 * size, 1));
    Node binds = equalities > 0 ? Nodes.ONE : less(Nodes.ZERO, excess);
    Node atLow = div(sub(point, low), where(w, w, Nodes.ONE));
    Node atHigh = div(sub(point, high), where(w, w, Nodes.ONE));
    // Variables without upper bounds have half of the breakpoints.
    boolean capped = !high.isAll(UNBOUNDED);
    Node tried = clip(capped ? concat(atLow, atHigh) : atLow, Nodes.ZERO, constant(UNBOUNDED));
    int count = tried.size();
    UnaryOperator<Node> each = perVariable -> pick(perVariable, size * count, i -> i / count);
    Node shifted =
        sub(each.apply(point), mul(pick(tried, size * count, i -> i % count), each.apply(w)));
    Node raised = max(shifted, each.apply(low));
    Node spent =
        sumBlocks(mul(each.apply(w), capped ? min(raised, each.apply(high)) : raised), count);
    Node last = extreme(Op.MAX, where(less(limit, spent), tried, Nodes.ZERO));

    Node moving = mul(binds, mul(atMost(min(atLow, atHigh), last), less(last, max(atLow, atHigh))));
    Node slope = sum(mul(moving, square(w)));
    Node perSlope = where(slope, div(Nodes.ONE, slope), Nodes.ZERO);
    Node multiplier =
        add(
            last,
            mul(sub(sum(mul(w, clip(sub(point, mul(last, w)), low, high))), limit), perSlope));
    Node moved = sub(point, mul(multiplier, w));
    Node projected = clip(moved, low, high);
    Node free = where(mul(binds, w), moving, equal(projected, moved));
    Node side =
        where(
            free,
            Nodes.ZERO,
            where(less(sub(moved, low), sub(high, moved)), constant(-1), Nodes.ONE));
    return concat(projected, side, mul(sign, multiplier), mul(mul(moving, w), mul(sign, perSlope)));
  }
}
