package org.polgrad.simulation;

import static java.util.Objects.requireNonNull;
import static org.polgrad.expr.Nodes.abs;
import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.equal;
import static org.polgrad.expr.Nodes.gather;
import static org.polgrad.expr.Nodes.input;
import static org.polgrad.expr.Nodes.mul;
import static org.polgrad.expr.Nodes.not;
import static org.polgrad.expr.Nodes.range;
import static org.polgrad.expr.Nodes.where;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.polgrad.data.Dataset;
import org.polgrad.engine.Carry;
import org.polgrad.expr.Node;
import org.polgrad.expr.Nodes;
import org.polgrad.expr.Op;
import org.polgrad.expr.Rewriter;
import org.polgrad.problem.Problem;
import org.polgrad.problem.State;

/**
 * A problem under a policy. Whether a path is alive and what its costs weigh are carried like
 * states, so engines know nothing of stopping or discounting.
 */
public final class ClosedLoop {
  private final Problem problem;
  private final List<Node> decisions;
  private final Rewriter closer;
  private final boolean endsInside;
  private final Node alive;
  private final Node weight;
  private final Node survives;

  /**
   * Closes the loop.
   *
   * @param endsInside whether a finite horizon may end before the scan does
   */
  public ClosedLoop(Problem problem, List<Node> decisions, boolean endsInside) {
    this.problem = problem;
    this.decisions = decisions;
    this.endsInside = endsInside && problem.horizon().isFinite();
    Map<String, Node> tables = new HashMap<>();
    closer =
        new Rewriter(
            (original, copy) -> {
              if (original.op() != Op.DATA) {
                return copy;
              }
              Node table =
                  tables.computeIfAbsent(
                      original.window().column(),
                      name -> constant(requireNonNull(problem.data()).column(name)));
              return gather(
                  table, add(problem.time(), range(original.window().from(), original.size())));
            });
    for (int i = 0; i < decisions.size(); i++) {
      closer.replace(problem.decisions().get(i).input(), closer.apply(decisions.get(i)));
    }
    alive = problem.canStop() || this.endsInside ? input("alive", 1) : Nodes.ONE;
    weight = problem.horizon().discount() < 1 ? input("weight", 1) : Nodes.ONE;
    survives =
        mul(alive, not(add(abs(close(problem.stop())), this.endsInside ? isLast() : Nodes.ZERO)));
  }

  public Problem problem() {
    return problem;
  }

  /** An expression of the problem or the policy, with decisions made and data looked up. */
  public Node close(Node node) {
    return closer.apply(node);
  }

  /** 1 until the path has ended. */
  public Node alive() {
    return alive;
  }

  /** 1 if the path goes on after this period. */
  public Node survives() {
    return survives;
  }

  /** The discount that this period carries. */
  public Node weight() {
    return weight;
  }

  /** The variable that lets an engine stop early, if paths can end. */
  public @Nullable Node running() {
    return alive.isConstant() ? null : alive;
  }

  /** A value of this period, or zero once the path has ended. */
  public Node whileAlive(Node value) {
    return where(alive, value, Nodes.ZERO);
  }

  /**
   * This period's cost, not discounted. It includes the terminal cost if the horizon ends inside.
   */
  public Node cost() {
    Node cost = close(problem.cost());
    if (endsInside && !problem.terminal().isAll(0)) {
      Node ends = mul(isLast(), not(close(problem.stop())));
      cost =
          add(
              cost,
              where(
                  ends,
                  mul(afterStep(close(problem.terminal())), problem.horizon().discount()),
                  Nodes.ZERO));
    }
    return whileAlive(cost);
  }

  /** The terminal cost of the scan's last state, not discounted. */
  public Node terminal() {
    return endsInside ? Nodes.ZERO : whileAlive(close(problem.terminal()));
  }

  /** A closed expression of the state and the time, as it will be in the next period. */
  public Node afterStep(Node closed) {
    Map<Node, Node> next = new HashMap<>(Map.of(problem.time(), add(problem.time(), Nodes.ONE)));
    problem.states().forEach(state -> next.put(state.input(), close(state.next())));
    return Rewriter.replacing(next).apply(closed);
  }

  /** The rows of a part of the data that this policy can run in. */
  public Rows rows(Dataset.Part part) {
    return Rows.of(problem, decisions, part);
  }

  /** The first period of a training path: 0, or a random row from which so many periods fit. */
  public Node trainingStart(int periods) {
    return problem.data() == null
        ? Nodes.ZERO
        : rows(Dataset.Part.TRAINING).randomStart(problem.horizon(), periods);
  }

  /**
   * The loop's variables. A path that has ended keeps its last live state, so it stays finite.
   *
   * @param restart not zero where a path starts afresh; elsewhere it goes on from what is carried
   * @param firstPeriod the value of t at a fresh start
   */
  public List<Carry> carries(Node restart, Node firstPeriod) {
    Rewriter atStart = Rewriter.replacing(Map.of(problem.time(), firstPeriod));
    List<Carry> carries = new ArrayList<>();
    for (State state : problem.states()) {
      if (state.size() > 0) {
        carries.add(
            new Carry(
                state.input(),
                where(restart, atStart.apply(close(state.initial())), state.input()),
                where(survives, close(state.next()), state.input())));
      }
    }
    carries.add(
        new Carry(
            problem.time(),
            where(restart, firstPeriod, problem.time()),
            add(problem.time(), survives)));
    if (!alive.isConstant()) {
      carries.add(new Carry(alive, Nodes.ONE, survives));
    }
    // On an infinite horizon, restarts discount the windows against each other.
    if (!weight.isConstant()) {
      carries.add(
          new Carry(
              weight,
              endsInside ? where(restart, Nodes.ONE, weight) : Nodes.ONE,
              mul(weight, problem.horizon().discount())));
    }
    return carries;
  }

  private Node isLast() {
    return equal(problem.elapsed(), constant(problem.horizon().periods() - 1));
  }
}
