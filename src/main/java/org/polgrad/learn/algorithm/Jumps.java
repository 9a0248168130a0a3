package org.polgrad.learn.algorithm;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Derivatives;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Source;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Gate;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;

/**
 * Finds where a decision reaches the cost through a jump, which a pathwise gradient cannot see. A
 * comparison or a floor is only a suspect: it is cleared if bisection shows that the cost and the
 * next state are continuous where it switches, as in {@code if(x > 0, x, 0)}.
 */
public final class Jumps {
  /** It bisects a dozen crossings, found among random pairs of points, down to rounding error. */
  private static final int CROSSINGS = 12;

  private static final int PAIRS = 600;
  private static final int BISECTIONS = 45;
  private static final double CONTINUOUS = 1e-7;

  /**
   * A decision, and the expression in which it meets a jump.
   *
   * @param at the one value of the decision that lies on the jump's other side, if it is of that
   *     kind
   * @param free how far the decision can move from that value before it meets the jump
   * @param shared whether several elements meet the one jump, as they do a fee for a whole order
   */
  public record Jump(
      Decision decision, Source source, @Nullable Node at, Gate.Band free, boolean shared) {}

  private final Node leaves;
  private final List<Node> leafList;
  private final Node outputs;
  private final Interpreter interpreter;
  private final Set<Node> moving;

  private Jumps(Node outputs, Node bounds, Set<Node> moving) {
    this.outputs = outputs;
    this.moving = moving;
    this.leafList =
        Graphs.order(List.of(outputs, bounds)).stream()
            .filter(node -> node.op().isLeaf() && !node.isConstant())
            .toList();
    this.leaves = concat(leafList);
    this.interpreter = new Interpreter(List.of(outputs, bounds));
  }

  /** Takes a function that gives typical values of a vector of the problem's leaves. */
  public static List<Jump> find(Problem problem, Function<Node, List<double[]>> typical) {
    Node outputs = relevantOutputs(problem);
    Map<Node, Source> sources = Graphs.sources(List.of(outputs));
    Stream<Decision> numeric = problem.decisions().stream().filter(each -> !each.isCategorical());
    Jumps all =
        new Jumps(
            outputs, problem.violation(), movedBy(problem, numeric.map(Decision::input).toList()));

    List<Node> suspects = switches(outputs, all.moving, problem.stop());
    // With a simulator in the graph there is nothing to bisect.
    List<double[]> points =
        suspects.isEmpty() || problem.isBlackBox() || problem.needsDjl()
            ? List.of()
            : typical.apply(all.leaves);
    List<Node> real = suspects.stream().filter(suspect -> all.jumpsAt(suspect, points)).toList();
    Set<Jump> jumps = new LinkedHashSet<>();
    for (Decision decision : problem.decisions()) {
      List<Node> moved = decision.isCategorical() ? List.of() : List.of(decision.input());
      Source mask = new Source(decision.place(), "allowed");
      for (Node reached : switches(outputs, movedBy(problem, moved), problem.stop())) {
        if (real.contains(reached)) {
          JumpLocator locator = new JumpLocator(reached, decision, problem, all.leafList, points);
          Node at = locator.singleValue();
          boolean shared =
              reached.size() == 1 && decision.size() > 1 && readsAll(reached, decision);
          Gate.Band free = at == null || shared ? Gate.Band.NONE : locator.freeMoves(at);
          jumps.add(new Jump(decision, sources.getOrDefault(reached, mask), at, free, shared));
        }
      }
    }
    return List.copyOf(jumps);
  }

  /** The expressions of a formula in which its parameters meet a comparison or a rounding. */
  public static List<Source> inFormula(PolicyModel model) {
    Node proposal = model.body().proposal(model.unitScaling());
    Map<Node, Source> sources = Graphs.sources(List.of(proposal));
    return switches(proposal, Set.of(), Nodes.ZERO).stream()
        .map(node -> sources.getOrDefault(node, new Source(model.spec().place(), "a named choice")))
        .distinct()
        .toList();
  }

  /**
   * The cost, the stop, the terminal cost, and the next value of each state that they come to read.
   */
  static Node relevantOutputs(Problem problem) {
    return relevantOutputs(problem, zeros(0));
  }

  private static Node relevantOutputs(Problem problem, Node alsoRead) {
    List<Node> outputs =
        new ArrayList<>(List.of(problem.cost(), problem.stop(), problem.terminal()));
    // A mask that switches with the state is a jump too.
    for (Decision decision : problem.decisions()) {
      if (decision.choices() != null) {
        outputs.add(decision.choices().allowed());
      }
    }
    List<Node> bounds = List.of(problem.violation(), alsoRead);
    for (int before = 0; before < outputs.size(); ) {
      before = outputs.size();
      Set<Node> read =
          new HashSet<>(Graphs.order(Stream.concat(outputs.stream(), bounds.stream()).toList()));
      for (State state : problem.states()) {
        if (read.contains(state.input()) && !outputs.contains(state.next())) {
          outputs.add(state.next());
        }
      }
    }
    return concat(outputs);
  }

  /**
   * Whether a decision can change the cost at all. It can as a note to a policy that does not see
   * the whole state.
   */
  public static boolean matters(PolicyModel model, Decision decision) {
    Problem problem = model.problem();
    Node read =
        model.isFormula()
                || model.spec().features() != null
                || model.spec().memory().size() > 0
                || problem.isDecentralised()
            ? model.body().proposal(model.unitScaling())
            : zeros(0);
    Problem priced = problem.priced(fill(Nodes.ONE, problem.objective().targets().size()).values());
    return problem.feasible().ties(decision)
        || Graphs.reads(relevantOutputs(priced, read), decision.input());
  }

  /** The decisions, and the states that they move smoothly. */
  private static Set<Node> movedBy(Problem problem, List<Node> decisions) {
    Set<Node> moving = new HashSet<>(decisions);
    for (int before = 0; before < moving.size(); ) {
      before = moving.size();
      Set<Node> active = Derivatives.active(problem.outputs(), moving);
      problem.states().stream()
          .filter(state -> active.contains(state.next()))
          .forEach(state -> moving.add(state.input()));
    }
    return moving;
  }

  /** The nodes that read a moving value and pass no gradient back to it. */
  private static List<Node> switches(Node root, Set<Node> moving, Node stop) {
    Set<Node> active = Derivatives.active(List.of(root), moving);
    Predicate<Node> blocks =
        node ->
            IntStream.range(0, node.args().size())
                .anyMatch(i -> !node.op().passesGradient(i) && active.contains(node.arg(i)));
    Predicate<Node> stops = node -> node == stop && active.contains(stop);
    return Graphs.order(List.of(root)).stream().filter(stops.or(blocks)).toList();
  }

  /** Whether the outputs jump where the suspect switches. One that never switches stays suspect. */
  private boolean jumpsAt(Node suspect, List<double[]> points) {
    if (points.isEmpty()
        || !suspect.op().isElementwise()
        || suspect.op() == Op.IF
        || suspect.op() == Op.LABEL) {
      return true;
    }
    KeyedRandom random = new KeyedRandom(0);
    int crossings = 0;
    for (int pair = 0; pair < PAIRS && crossings < CROSSINGS; pair++) {
      double[] from = points.get(random.nextInt(points.size()));
      double[] to = points.get(random.nextInt(points.size()));
      double[] atEnd = evaluate(suspect, from, to, 1);
      double[] endOutputs = interpreter.get(outputs).clone();
      double[] atStart = evaluate(suspect, from, to, 0);
      double[] startOutputs = interpreter.get(outputs).clone();
      if (Arrays.equals(atStart, atEnd)) {
        continue;
      }
      crossings++;
      double low = 0;
      double high = 1;
      for (int i = 0; i < BISECTIONS; i++) {
        if (Arrays.equals(atStart, evaluate(suspect, from, to, (low + high) / 2))) {
          low = (low + high) / 2;
        } else {
          high = (low + high) / 2;
        }
      }
      double[] before = evaluate(outputs, from, to, low);
      double[] after = evaluate(outputs, from, to, high);
      for (int i = 0; i < before.length; i++) {
        if (Math.abs(after[i] - before[i])
            > CONTINUOUS
                * (Math.abs(startOutputs[i]) + Math.abs(endOutputs[i]) + Math.abs(before[i]))) {
          return true;
        }
      }
    }
    return crossings == 0;
  }

  /** A node's value when the moving leaves have gone part of the way from one point to another. */
  private double[] evaluate(Node node, double[] from, double[] to, double share) {
    set(interpreter, from, to, share);
    interpreter.run();
    double[] value = interpreter.get(node).clone();
    // Adding zero makes −0 equal to 0.
    Arrays.setAll(value, i -> value[i] + 0.0);
    return value;
  }

  /** Whether a node reads a decision as a whole, and not only some of its elements. */
  private static boolean readsAll(Node node, Decision decision) {
    return Graphs.order(List.of(node)).stream()
        .anyMatch(each -> each.op() != Op.PICK && each.args().contains(decision.input()));
  }

  /** The jumps that no gate of the policy takes care of. */
  static List<Jump> ungated(List<Jump> jumps, PolicyModel model) {
    return jumps.stream()
        .filter(
            jump ->
                model.spec().gates().stream()
                    .noneMatch(gate -> gate.decision().equals(jump.decision())))
        .toList();
  }

  /** The gates of each decision whose jumps all lie at one value. */
  public static List<Gate> gates(List<Jump> jumps) {
    return jumps.stream()
        .filter(
            jump ->
                jump.at() != null
                    && jumps.stream()
                        .allMatch(
                            other ->
                                !other.decision().equals(jump.decision())
                                    || other.at() == jump.at()))
        .collect(
            Collectors.toMap(
                jump -> List.of(jump.decision(), jump.shared()),
                jump ->
                    jump.shared()
                        ? Gate.forAll(jump.decision(), requireNonNull(jump.at()))
                        : Gate.forEach(
                            jump.decision(),
                            requireNonNull(jump.at()),
                            freeOfAll(jumps, jump.decision())),
                (first, other) -> first,
                LinkedHashMap::new))
        .values()
        .stream()
        .toList();
  }

  private static Gate.Band freeOfAll(List<Jump> jumps, Decision decision) {
    return jumps.stream()
        .filter(jump -> jump.decision().equals(decision))
        .map(Jump::free)
        .reduce(Gate.Band::within)
        .orElseThrow();
  }

  private void set(Interpreter target, double[] from, double[] to, double share) {
    int at = 0;
    for (Node leaf : leafList) {
      double[] values = target.get(leaf);
      for (int i = 0; i < values.length; i++, at++) {
        values[i] = moving.contains(leaf) ? (1 - share) * from[at] + share * to[at] : from[at];
      }
    }
  }
}
