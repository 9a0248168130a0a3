package org.polgrad.model.policy;

import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.finite;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.log;
import static org.polgrad.core.graph.Nodes.map;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.range;
import static org.polgrad.core.graph.Nodes.relu;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.where;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Sorting;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.KnownRows;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;

/**
 * What the config already says about a state, so that a network need not rediscover it. They are
 * made only from the inputs of the standard features.
 */
public final class DerivedFeatures {
  /** More elements than this would slow every update more than they help. */
  private static final int MOST_ELEMENTS = 48;

  /** A period or a whole-numbered state with at most so many values gets an indicator for each. */
  private static final int MOST_INDICATORS = 32;

  /** A window of data this long has a shape of its own. */
  private static final int LEAST_WINDOW = 4;

  /** A row this many mean deviations from the present one counts as little more than large. */
  private static final double OUTLIER = 2;

  private static final Set<Op> LINEAR =
      Set.of(
          Op.CONST, Op.INPUT, Op.DATA, Op.LABEL, Op.PICK, Op.CONCAT, Op.SUM, Op.DENSE, Op.ADD,
          Op.SUB, Op.NEG);

  private DerivedFeatures() {}

  static List<Node> parts(Problem problem, PolicySpec spec) {
    List<Node> standard = Features.standard(problem, spec);
    boolean relative = spec.defaults() == PolicySpec.DefaultFeatures.RELATIVE;
    List<Node> parts = new ArrayList<>();
    for (Node part : standard) {
      boolean recorded = (part.op() == Op.GATHER ? part.arg(0) : part).op() == Op.DATA;
      parts.addAll(
          relative && recorded && part.size() >= LEAST_WINDOW ? relative(part) : List.of(part));
    }
    int room = MOST_ELEMENTS;
    for (Node quantity : knownQuantities(problem, standard)) {
      room -= quantity.size();
      if (room >= 0) {
        parts.add(KnownRows.hidden(where(finite(quantity), quantity, Nodes.ZERO), problem.data()));
      }
    }
    problem.visibleStates().stream()
        .map(State::input)
        .filter(
            state ->
                state.size() > 2 && state.size() <= MOST_INDICATORS && isRanked(problem, state))
        .forEach(state -> parts.add(Sorting.sort(state)));
    problem.visibleStates().stream()
        .filter(DerivedFeatures::compounds)
        .map(DerivedFeatures::logarithm)
        .forEach(parts::add);
    int periods = problem.horizon().periods();
    if (periods > 2
        && periods <= MOST_INDICATORS
        && Graphs.order(Controller.rootsWith(problem, List.of())).contains(problem.period())) {
      parts.add(equal(problem.elapsed(), range(0, periods)));
    }
    // Training may leave whole decisions unrounded, and an indicator would never see the states
    // that they lead to.
    boolean whole = problem.decisions().stream().allMatch(Decision::isCategorical);
    for (State state : whole ? problem.visibleStates() : List.<State>of()) {
      Node min = state.min();
      Node max = state.max();
      if (state.integer() && state.size() == 1 && min != null && max != null) {
        double count = max.values()[0] - min.values()[0] + 1;
        if (count > 2 && count <= MOST_INDICATORS) {
          parts.add(equal(sub(state.input(), min), range(0, (int) count)));
        }
      }
    }
    return parts;
  }

  /**
   * A short record holds few levels of a price, but many shapes. So a window is taken relative to
   * its present row and its own spread.
   */
  private static List<Node> relative(Node window) {
    Node present = slice(window, 0, 1);
    Node change = sub(slice(window, 1, window.size() - 1), present);
    Node spread = mul(sum(abs(change)), 1.0 / change.size());
    Node shape = div(change, where(spread, mul(spread, OUTLIER), Nodes.ONE));
    return List.of(
        map(Op.TANH, shape),
        map(Op.TANH, div(present, where(spread, mul(spread, 4 * OUTLIER), Nodes.ONE))));
  }

  /**
   * The largest parts of the problem's expressions that are known before deciding and are not
   * linear in the inputs, the smallest first. What is cut off at a constant counts uncut too.
   */
  private static List<Node> knownQuantities(Problem problem, List<Node> standard) {
    Set<Node> inputs = new HashSet<>(Graphs.order(standard));
    List<Node> roots = new ArrayList<>(problem.outputs());
    roots.add(problem.violation());
    Set<Op> opaque = Set.of(Op.CALL, Op.TENSOR, Op.POISSON, Op.BINOMIAL);
    Predicate<Node> unread =
        node -> node.op().isLeaf() && !node.isConstant() && !inputs.contains(node);
    Set<Node> unknown = Graphs.downstream(roots, unread.or(node -> opaque.contains(node.op())));
    Set<Node> curved = Graphs.downstream(roots, node -> !isLinear(node));
    Set<Node> found = new LinkedHashSet<>();
    Set<Node> sums = new HashSet<>(List.of(problem.cost()));
    List<Node> order = Graphs.order(List.of(problem.cost()));
    for (int i = order.size() - 1; i >= 0; i--) {
      Node node = order.get(i);
      if (sums.contains(node) && isLinear(node)) {
        sums.addAll(node.args());
      }
    }
    // What is only added to the cost is sunk. It says nothing of the decision, and a square of the
    // state would destabilise it.
    for (Node user :
        unknown.stream().filter(node -> !sums.contains(node) || !isLinear(node)).toList()) {
      user.args().stream()
          .filter(arg -> !unknown.contains(arg))
          .map(DerivedFeatures::unlabelled)
          .forEach(found::add);
    }
    for (Node each : List.copyOf(found)) {
      if ((each.op() == Op.MAX || each.op() == Op.MIN) && each.arg(1).isConstant()) {
        found.add(unlabelled(each.arg(0)));
      }
    }
    return found.stream()
        .filter(curved::contains)
        .sorted(Comparator.comparingInt(Node::size))
        .toList();
  }

  private static boolean isLinear(Node node) {
    return LINEAR.contains(node.op())
        || ((node.op() == Op.MUL || node.op() == Op.DIV) && node.arg(1).isConstant())
        || (node.op() == Op.MUL && node.arg(0).isConstant());
  }

  private static Node unlabelled(Node node) {
    return node.op() == Op.LABEL ? unlabelled(node.arg(0)) : node;
  }

  /** Whether the problem takes the greatest or least element. Then the runners-up matter too. */
  private static boolean isRanked(Problem problem, Node state) {
    return Graphs.order(problem.outputs()).stream()
        .filter(node -> node.op() == Op.MAX || node.op() == Op.MIN)
        .anyMatch(
            node ->
                node.args().stream().allMatch(arg -> arg.op() == Op.PICK && arg.arg(0) == state));
  }

  /** Whether a state starts positive and is multiplied by draws, as a price or a wealth is. */
  private static boolean compounds(State state) {
    List<Node> next = List.of(state.next());
    Set<Node> own = Graphs.downstream(next, state.input()::equals);
    Set<Node> drawn = Graphs.downstream(next, node -> node.op() == Op.NOISE);
    return state.size() <= MOST_INDICATORS
        && less(Nodes.ZERO, state.initial()).isAll(1)
        && own.stream()
            .anyMatch(
                node ->
                    node.op() == Op.MUL
                        && IntStream.range(0, 2)
                            .anyMatch(
                                i -> own.contains(node.arg(i)) && drawn.contains(node.arg(1 - i))));
  }

  /** In logarithms a ratio of two states is linear. The shift keeps a state of zero in reach. */
  private static Node logarithm(State state) {
    return log(add(relu(state.input()), mul(state.initial(), 0.05)));
  }
}
