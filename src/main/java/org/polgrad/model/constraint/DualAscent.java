package org.polgrad.model.constraint;

import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.atMost;
import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.product;
import static org.polgrad.core.graph.Nodes.range;
import static org.polgrad.core.graph.Nodes.relu;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sqrt;
import static org.polgrad.core.graph.Nodes.square;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.sumBlocks;
import static org.polgrad.core.graph.Nodes.where;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.function.UnaryOperator;
import org.polgrad.core.graph.Iteration;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;

/**
 * The projection onto any polyhedron as an iteration of plain operations, for an exported policy.
 * It is Nesterov's accelerated ascent on the rows' multipliers, which begins anew whenever its
 * momentum points downhill. It takes far more steps than a {@link Solver}, and comes to the same
 * point.
 */
final class DualAscent {
  /** An empty set takes them all. */
  private static final int MOST_STEPS = 20_000;

  /**
   * A row is met within this share of the size of its terms; after the last step, within the next.
   */
  private static final double MET = 1e-11;

  private static final double NEARLY_MET = 1e-5;

  /** A far point loses about this share of its own size. */
  private static final double LOST = 1e-14;

  private DualAscent() {}

  /** Takes a solver's argument. The result is NaN where it does not converge. */
  static Iteration of(Node argument, int size, int rows, int equalities) {
    Node point = slice(argument, 0, size);
    Node stated = slice(argument, 3 * size, rows * size);
    Node squares = product(square(stated), rows, fill(Nodes.ONE, size));
    Node scales = where(squares, div(Nodes.ONE, sqrt(squares)), Nodes.ZERO);
    UnaryOperator<Node> acrossRows = perRow -> pick(perRow, rows * size, i -> i / size);
    Node matrix = mul(stated, acrossRows.apply(scales));
    Node limits = mul(slice(argument, (3 + rows) * size, rows), scales);
    // The row sums of |A| |A|ᵀ bound the dual's curvature.
    Node curvature = max(product(abs(matrix), rows, sumBlocks(abs(matrix), size)), Nodes.ONE);

    Node state = input("state", size + 2 * rows + 2);
    Node multipliers = slice(state, size, rows);
    Node ahead = slice(state, size + rows, rows);
    Node streak = slice(state, size + 2 * rows, 1);
    Node steps = slice(state, size + 2 * rows + 1, 1);
    Node projected =
        clip(
            sub(point, sumBlocks(mul(matrix, acrossRows.apply(ahead)), size)),
            slice(argument, size, size),
            slice(argument, 2 * size, size));
    Node stepped = add(ahead, div(sub(product(matrix, rows, projected), limits), curvature));
    Node next = where(less(range(0, rows), constant(equalities)), stepped, relu(stepped));
    Node slope = mul(sub(next, ahead), curvature);

    Node last = atMost(constant(MOST_STEPS), steps);
    Node tolerance =
        add(
            mul(
                where(last, constant(NEARLY_MET), constant(MET)),
                add(product(abs(matrix), rows, abs(projected)), abs(limits))),
            mul(add(product(abs(matrix), rows, abs(point)), sum(abs(ahead))), LOST));
    Node done = not(sum(less(tolerance, abs(slope))));
    Node move = sub(next, multipliers);
    Node longer =
        where(less(sum(mul(slope, move)), Nodes.ZERO), Nodes.ZERO, add(streak, Nodes.ONE));
    Node onward =
        concat(
            next,
            add(next, mul(move, div(longer, add(longer, constant(3))))),
            longer,
            add(steps, Nodes.ONE));
    return new Iteration(
        state,
        zeros(state.size()),
        concat(
            where(done, projected, constant(Double.NaN)),
            where(add(done, last), slice(state, size, onward.size()), onward)));
  }
}
