package org.polgrad.simulate;

import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.atMost;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.gather;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.range;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.where;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Scan;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.data.SeriesSizes;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.simulate.paths.Rows;

/**
 * A problem under a policy. Whether a path is alive and what its costs weigh are carried like
 * states, so engines know nothing of stopping or discounting.
 */
public final class ClosedLoop {
  private final Problem problem;
  private final Controller policy;
  private final PathSource source;
  private final Rewriter closer;
  private final boolean endsInside;
  private final Node alive;
  private final Node weight;
  private final Node survives;

  /** In a panel with no horizon, one past the last row of the path's series. */
  private final @Nullable Node end;

  private final Node importance;

  /** Found when first needed, since a policy that is only tested may have no training rows. */
  private @Nullable Rows running;

  /**
   * Closes the loop on the training rows, with a panel's series at their training weights.
   *
   * @param endsInside whether a finite horizon may end before the scan does
   */
  public ClosedLoop(Problem problem, Controller policy, boolean endsInside) {
    this(problem, policy, endsInside, null);
  }

  /** The loop on the rows of a plan, where every series of a panel weighs the same. */
  public static ClosedLoop along(
      EvaluationPaths plan, Problem problem, Controller policy, boolean endsInside) {
    return new ClosedLoop(problem, policy, endsInside, plan.rows());
  }

  private ClosedLoop(Problem problem, Controller policy, boolean endsInside, @Nullable Rows given) {
    this.running = given;
    this.source = PathSource.of(problem);
    this.problem = problem;
    this.policy = policy;
    this.endsInside = endsInside && problem.horizon().isFinite();

    closer = closer(policy);
    SeriesSizes sizes = problem.sizes();
    importance = given == null && sizes != null ? close(sizes.weight()) : Nodes.ONE;
    end = !source.isUneven() || problem.horizon().isFinite() ? null : input("end of the series", 1);

    alive = problem.canStop() || this.endsInside || end != null ? input("alive", 1) : Nodes.ONE;
    weight = problem.horizon().discount() < 1 ? input("weight", 1) : Nodes.ONE;
    survives = goesOn();
  }

  private ClosedLoop(ClosedLoop like, Controller other) {
    problem = like.problem;
    policy = other;
    source = like.source;
    endsInside = like.endsInside;
    alive = like.alive;
    weight = like.weight;
    end = like.end;
    importance = like.importance;
    running = like.running;
    closer = closer(other);
    survives = goesOn();
  }

  /** The loop on the same variables and draws, under another policy. */
  public ClosedLoop under(Controller other) {
    return new ClosedLoop(this, other);
  }

  private Rewriter closer(Controller decider) {
    Rewriter rewriter =
        new Rewriter((original, copy) -> copy.op() == Op.DATA ? lookUp(copy) : copy);
    for (int i = 0; i < decider.decisions().size(); i++) {
      rewriter.replace(
          problem.decisions().get(i).input(), rewriter.apply(decider.decisions().get(i)));
    }
    return rewriter;
  }

  private Node goesOn() {
    Node last =
        end != null
            ? atMost(end, add(problem.time(), Nodes.ONE))
            : endsInside ? isLast() : Nodes.ZERO;
    return mul(alive, not(add(abs(close(problem.stop())), last)));
  }

  private Node lookUp(Node window) {
    Node table = problem.data().table(window.window().column());
    return gather(table, add(problem.time(), range(window.window().from(), window.size())));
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
      Node last = mul(afterStep(close(problem.terminal())), problem.horizon().discount());
      cost = add(cost, where(ends, last, Nodes.ZERO));
    }
    return whileAlive(mul(cost, importance));
  }

  /** The terminal cost of the scan's last state, not discounted. */
  public Node terminal() {
    return endsInside
        ? Nodes.ZERO
        : whileAlive(mul(close(problem.terminal()), afterStepBack(importance)));
  }

  /** A closed expression of the state and the time, as it will be in the next period. */
  public Node afterStep(Node closed) {
    Map<Node, Node> next = new HashMap<>(Map.of(problem.time(), add(problem.time(), Nodes.ONE)));
    states().forEach(state -> next.put(state.input(), close(state.next())));
    return Rewriter.replacing(next).apply(closed);
  }

  public PathSource source() {
    return source;
  }

  public Rows rows() {
    running = running == null ? source.rows(List.of(policy), Dataset.Part.TRAINING) : running;
    return running;
  }

  /** The problem's states, and then the policy's memory. */
  public List<State> states() {
    return Stream.concat(problem.states().stream(), policy.memory().stream()).toList();
  }

  /** The part of this period's discounted cost that the requirements' multipliers have added. */
  public Node penalty() {
    return mul(weight, whileAlive(close(problem.objective().penalty())));
  }

  /** Not zero if the rows end within so many periods. */
  Node runsOut(int periods) {
    return less(sub(end != null ? end : constant(rows().end()), constant(periods)), problem.time());
  }

  /** The first period of a training path: 0, or a random row from which so many periods fit. */
  public Node trainingStart(int periods) {
    return source.trainingStart(rows(), periods);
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
    for (State state : states()) {
      if (state.size() > 0) {
        Node start = where(restart, atStart.apply(close(state.initial())), state.input());
        Node next = where(survives, close(state.next()), state.input());
        carries.add(new Carry(state.input(), start, next));
      }
    }
    Node time = problem.time();
    carries.add(new Carry(time, where(restart, firstPeriod, time), add(time, survives)));

    if (end != null) {
      carries.add(new Carry(end, rows().endAfter(where(restart, firstPeriod, time)), end));
    }
    if (!alive.isConstant()) {
      carries.add(new Carry(alive, Nodes.ONE, survives));
    }
    // On an infinite horizon, restarts discount the windows against each other.
    if (!weight.isConstant()) {
      Node start = endsInside ? where(restart, Nodes.ONE, weight) : Nodes.ONE;
      carries.add(new Carry(weight, start, mul(weight, problem.horizon().discount())));
    }
    return carries;
  }

  /** Paths from a first period that add up a value, with more variables beside the loop's own. */
  public Scan scan(Node firstPeriod, Node tally, Node last, Carry... more) {
    List<Carry> all = carries(Nodes.ONE, firstPeriod);
    all.addAll(List.of(more));
    return new Scan(all, tally, last, running(), null);
  }

  /** Runs a scan that starts at the carried time along each path of a plan. */
  public Batch run(EvaluationPaths plan, Scan scan, Engine engine) {
    Batch batch = new Batch(scan, plan.paths(), plan.warmup() + plan.periods(), plan.key());
    for (int path = 0; path < batch.paths; path++) {
      batch.carried[scan.rowOf(problem.time()) * batch.paths + path] = plan.firstTime(path);
    }
    engine.run(scan, batch);
    return batch;
  }

  /** The operations of one period of a policy on its problem. */
  public static double work(Problem problem, Controller policy) {
    ClosedLoop loop = new ClosedLoop(problem, policy, false);
    return new Scan(loop.carries(Nodes.ONE, Nodes.ZERO), loop.cost(), Nodes.ZERO, null, null)
        .work();
  }

  /** The variables of paths that go on, at weight 1, from a given state and time. */
  public List<Carry> carriesFromGivenState() {
    return carries(Nodes.ZERO, problem.time()).stream()
        .map(each -> each.variable() == weight ? new Carry(weight, Nodes.ONE, each.next()) : each)
        .toList();
  }

  /**
   * After the last period the time is past the series, so a value of the series is read one row
   * back.
   */
  private Node afterStepBack(Node closed) {
    return closed.isConstant()
        ? closed
        : Rewriter.replacing(Map.of(problem.time(), sub(problem.time(), Nodes.ONE))).apply(closed);
  }

  private Node isLast() {
    return equal(close(problem.elapsed()), constant(problem.horizon().periods() - 1));
  }
}
