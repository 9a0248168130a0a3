package org.polgrad.app.compare;

import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.floor;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.where;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.core.graph.Source;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Scan;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.probe.ProbeRollouts;

/** Warnings from the paths themselves: what never happens on them, and what never stops growing. */
record PathDiagnosis(
    Problem problem, Controller policy, Scale units, EvaluationPaths test, Engine engine) {
  /**
   * The path-periods of each look, and the periods of an endless path, unless an average took
   * longer to settle.
   */
  private static final int STEPS = 250_000;

  private static final int MOST_PERIODS = 4000;

  /** Each condition adds a copy of the cost to the graph. */
  private static final int MOST_CONDITIONS = 16;

  /** From the second quarter to the last, a random walk grows 1.53 times and a drift 2.33 times. */
  private static final double GROWTH = 1.4;

  /** A total over a limited time may grow; this much over its second half is an explosion. */
  private static final double EXPLOSION = 100;

  /** What happens once in twenty paths or less hardly shows in a gradient. */
  private static final double RARE = 0.05;

  /** A switch in the cost, whether it is on, and what switching it the other way would save. */
  private record Condition(Source source, Node on, Node saving) {}

  void run(Consumer<String> warnings) {
    List<Condition> conditions = conditions();
    List<Node> events = new ArrayList<>(List.of(abs(problem.stop()), Nodes.ONE));
    conditions.forEach(each -> events.addAll(List.of(each.on(), each.saving())));
    Node clock = input("clock", 1);
    Node quarter = equal(floor(mul(clock, 4.0 / periods())), constant(1, 3));
    Node size = abs(problem.state());
    Node watched =
        concat(concat(events), mul(slice(quarter, 0, 1), size), mul(slice(quarter, 1, 1), size));
    double[] own = totals(policy, clock, watched);
    growth(Arrays.copyOfRange(own, events.size(), own.length), warnings);
    // A simulator need not ever use its way to end a path.
    boolean stops = problem.canStop() && !problem.isBlackBox();
    if (!stops && conditions.isEmpty()) {
      return;
    }
    // What the policy avoids on purpose, such as a failure, random decisions still meet.
    double[] random = totals(ProbeRollouts.randomDecisions(problem, units), clock, concat(events));
    if (stops && own[0] + random[0] == 0) {
      warnings.accept(
          "no path met the 'stop' condition, under the policy or under random decisions. Maybe it"
              + " is misstated, or out of reach from the initial state.");
    }
    Set<Source> unmet = new LinkedHashSet<>();
    for (int i = 0; i < conditions.size(); i++) {
      // How often the switch stood otherwise than it always does under the policy.
      double on = random[2 + 2 * i];
      double otherwise = own[2 + 2 * i] == 0 ? on : random[1] - on;
      boolean fixed = own[2 + 2 * i] == 0 || own[2 + 2 * i] == own[1];
      if (fixed && otherwise <= RARE * paths() && own[3 + 2 * i] > 0) {
        unmet.add(conditions.get(i).source());
      }
    }
    String warning =
        "%s: no path met the gain in %s under the policy, and next to none under random decisions,"
            + " so training could not learn to seek it. Maybe draw the initial state nearer to it,"
            + " or reward progress towards it.";
    unmet.forEach(at -> warnings.accept(Text.format(warning, at.place(), Text.quote(at.text()))));
  }

  /** The scalar comparisons and kinks of the cost that the state can switch. */
  private List<Condition> conditions() {
    Node cost = problem.cost();
    Map<Node, Source> sources = Graphs.sources(List.of(cost));
    Set<Node> states = problem.states().stream().map(State::input).collect(Collectors.toSet());
    List<Condition> conditions = new ArrayList<>();
    for (Node node : Graphs.downstream(List.of(cost), states::contains)) {
      boolean comparison = node.op() == Op.LT || node.op() == Op.LE || node.op() == Op.EQ;
      boolean kink = node.op() == Op.MAX && node.arg(1).isConstant();
      if (node.size() > 1
          || !(comparison || kink)
          || !sources.containsKey(node)
          || conditions.size() == MOST_CONDITIONS
          || problem.isBlackBox()
          || problem.needsDjl()) {
        continue;
      }
      Node on = comparison ? node : less(node.arg(1), node.arg(0));
      Node switched = comparison ? not(node) : where(on, node, add(node, Nodes.ONE));
      conditions.add(
          new Condition(
              sources.get(node),
              on,
              sub(cost, Rewriter.replacing(Map.of(node, switched)).apply(cost))));
    }
    return conditions;
  }

  /**
   * Takes the size of each element of the state over the second quarter, and then over the last.
   */
  private void growth(double[] sizes, Consumer<String> warnings) {
    int at = 0;
    for (State state : problem.states()) {
      double ratio = 0;
      // An element of a one-hot may be rare early and usual late, but never outgrows the others.
      double largest = Arrays.stream(sizes, at, at + state.size()).max().orElse(0);
      for (int i = 0; i < state.size(); i++, at++) {
        double late = sizes[sizes.length / 2 + at];
        ratio = Math.max(ratio, sizes[at] > 0 && late > largest ? late / sizes[at] : 0);
      }
      // A counter that nothing reads may grow, and recorded data has seasons of its own.
      boolean matters = Graphs.reads(problem.cost(), state.input()) || policy.reads(state.input());
      boolean settles = problem.horizon().isAverage() && test.source().canRedraw();
      if (matters && ratio > (settles ? GROWTH : EXPLOSION) && periods() >= 32) {
        warnings.accept(
            Text.format(
                "'%s' keeps growing under the policy: it is %s times as large in the last quarter"
                    + " of %,d periods as in the second. Maybe the decisions cannot keep up with"
                    + " it, or its 'next' lacks a term.",
                state.name(), Text.number(ratio, 2), periods()));
      }
    }
  }

  private int paths() {
    return Math.min(
        test.paths(), Math.max(32, STEPS / Math.max(periods(), problem.state().size())));
  }

  private int periods() {
    return problem.horizon().isAverage() && test.source().canRedraw()
        ? Math.max(MOST_PERIODS / problem.breadth(), test.periods())
        : Math.min(problem.horizon().isFinite() ? Integer.MAX_VALUE : MOST_PERIODS, test.periods());
  }

  /** The sums of some values over all live periods of some paths. */
  private double[] totals(Controller decisions, Node clock, Node values) {
    ClosedLoop loop = ClosedLoop.along(test, problem, decisions, false);
    Carry ticks = new Carry(clock, Nodes.ZERO, add(clock, Nodes.ONE));
    Scan scan = loop.scan(test.someStart(), loop.whileAlive(loop.close(values)), Nodes.ZERO, ticks);
    Batch batch = new Batch(scan, paths(), periods(), test.key());
    engine.run(scan, batch);
    return IntStream.range(0, values.size())
        .mapToDouble(row -> Arrays.stream(batch.tallyRow(row)).sum())
        .toArray();
  }
}
