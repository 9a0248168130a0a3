package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.exp;
import static org.polgrad.core.graph.Nodes.extreme;
import static org.polgrad.core.graph.Nodes.min;
import static org.polgrad.core.graph.Nodes.mod;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.recorded;
import static org.polgrad.core.graph.Nodes.round;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Value;
import org.polgrad.core.lang.Compiler;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.lang.Scope;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Placed;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.data.Panel;
import org.polgrad.model.data.SeriesSizes;

/**
 * A compiled problem. Everything downstream minimises: a reward is kept as a negative cost.
 *
 * @param time the input that stands for t
 * @param stop not zero when the path ends after this period
 * @param terminal the cost of the state in which a finite horizon ends
 * @param data empty if the problem is simulated
 * @param scope the problem's names, for policies and baselines to use
 */
public record Problem(
    Place place,
    List<State> states,
    FeasibleSet feasible,
    Node time,
    Node cost,
    boolean maximise,
    Node stop,
    Node terminal,
    Horizon horizon,
    Dataset data,
    Scope scope,
    Objective objective)
    implements Placed {
  /** Keeps the inverse of a discount finite in float32. */
  private static final double LARGEST_EXPONENT = 30;

  private static final int ORDINARY_ITEMS = 64;
  private static final int MOST_UPDATE_WORTH = 5;

  /** 1 or −1: what turns a cost into the user's objective, and back. */
  public double sign() {
    return maximise ? -1 : 1;
  }

  public List<Decision> decisions() {
    return feasible.decisions();
  }

  /** The same problem with other starts and transitions of its states, and another cost. */
  public Problem with(List<State> otherStates, Node otherCost) {
    return with(otherStates, otherCost, terminal);
  }

  public Problem with(List<State> moved, Node each, Node last) {
    return new Problem(
        place, moved, feasible, time, each, maximise, stop, last, horizon, data, scope, objective);
  }

  /** The same problem on other rows. */
  public Problem on(Dataset otherData) {
    return new Problem(
        place, states, feasible, time, cost, maximise, stop, terminal, horizon, otherData, scope,
        objective);
  }

  /** Whether earlier decisions have a say in which decisions are feasible. */
  public boolean limitsFollowDecisions() {
    Set<Node> moved = movedByDecisions();
    Set<Node> limits = new HashSet<>(Graphs.order(List.of(violation())));
    return states.stream()
        .map(State::input)
        .anyMatch(state -> moved.contains(state) && limits.contains(state));
  }

  /** The inputs of the decisions, and of the states that they come to change. */
  public Set<Node> movedByDecisions() {
    Set<Node> moved = decisions().stream().map(Decision::input).collect(Collectors.toSet());
    for (int before = 0; before < moved.size(); ) {
      before = moved.size();
      Set<Node> reached = Graphs.downstream(outputs(), moved::contains);
      states.stream()
          .filter(state -> reached.contains(state.next()))
          .forEach(state -> moved.add(state.input()));
    }
    return moved;
  }

  /**
   * The states that the cost, the limits or a required metric read, now or through later states.
   */
  public List<State> statesThatMatter() {
    List<Node> roots = new ArrayList<>(List.of(cost, stop, terminal, violation()));
    objective.targets().forEach(each -> roots.add(objective.shortfall(each, horizon)));
    List<State> found = List.of();
    for (int before = -1; before < found.size(); ) {
      before = found.size();
      Set<Node> read = new HashSet<>(Graphs.order(roots));
      found = states.stream().filter(state -> read.contains(state.input())).toList();
      found.forEach(state -> roots.add(state.next()));
    }
    return found;
  }

  public List<State> visibleStates() {
    return states.stream().filter(state -> !state.hidden()).toList();
  }

  /** The constants that vary from path to path. Every decision may read them. */
  public List<Node> varyingConstants() {
    return states.stream().filter(state -> state.range() != null).map(State::input).toList();
  }

  /** Whether some decision has features of its own. */
  public boolean isDecentralised() {
    return decisions().stream().anyMatch(decision -> decision.sees() != null);
  }

  /** Whether its paths can differ, by draws or by rows of data. */
  public boolean isRandom() {
    List<Node> roots = new ArrayList<>(outputs());
    roots.add(objective.terms());
    states.forEach(state -> roots.add(state.initial()));
    return !data.isEmpty() || !Graphs.find(Op.NOISE, roots).isEmpty();
  }

  public boolean canStop() {
    return !stop.isAll(0);
  }

  /** The whole state as one vector. */
  public Node state() {
    return concat(states, State::input);
  }

  /** The whole next state as one vector. */
  public Node nextState() {
    return concat(states, State::next);
  }

  /** All decisions as one vector. */
  public Node decision() {
    return concat(decisions(), Decision::input);
  }

  /** The size of a policy's proposal for all decisions. */
  public int width() {
    return decisions().stream().mapToInt(Decision::width).sum();
  }

  /**
   * How many ordinary problems it amounts to, by the items of its tables. A path of many items
   * takes as many times longer, and averages over them, so fewer paths are run.
   */
  public int breadth() {
    int named =
        decisions().stream()
            .filter(each -> !each.value().axes().isEmpty())
            .mapToInt(Decision::size)
            .max()
            .orElse(0);
    return Math.max(1, named / ORDINARY_ITEMS);
  }

  /** How many ordinary updates one stands for, as its gradient is a mean over many items too. */
  public int updateWorth() {
    return Math.min(MOST_UPDATE_WORTH, breadth());
  }

  /** Whether the transition is a simulator that has no derivative. */
  public boolean isBlackBox() {
    return !Graphs.find(Op.CALL, List.of(cost)).isEmpty();
  }

  /** Whether the transition is written on DJL arrays. */
  public boolean needsDjl() {
    return !Graphs.find(Op.TENSOR, List.of(cost)).isEmpty();
  }

  /** Some decisions with their numbers made feasible. A choice stays as it is. */
  public List<Node> feasibleNear(List<Node> given) {
    IntPredicate isChoice = i -> decisions().get(i).isCategorical();
    List<Node> numbers =
        feasible.settle(
            IntStream.range(0, given.size())
                .mapToObj(i -> isChoice.test(i) ? zeros(decisions().get(i).width()) : given.get(i))
                .toList());
    return IntStream.range(0, given.size())
        .mapToObj(i -> (isChoice.test(i) ? given : numbers).get(i))
        .toList();
  }

  /** Cuts a proposal for all decisions into one piece for each. */
  public List<Node> perDecision(Node all) {
    List<Node> pieces = new ArrayList<>();
    int at = 0;
    for (Decision decision : decisions()) {
      pieces.add(slice(all, at, decision.width()));
      at += decision.width();
    }
    return pieces;
  }

  /** The end of a sentence that shows a state. */
  public String describe(double[] state) {
    return states.isEmpty() ? "" : ", in the state " + values(state);
  }

  /** A state, with the names of its parts. */
  public String values(double[] state) {
    StringJoiner values = new StringJoiner(", ");
    int at = 0;
    for (State each : states) {
      values.add(
          each.name()
              + " = "
              + each.value().describe(Arrays.copyOfRange(state, at, at + each.size())));
      at += each.size();
    }
    return values.toString();
  }

  /** The periods since the path began. With data, paths of N periods start at multiples of N. */
  public Node elapsed() {
    return !data.isEmpty() && horizon.isFinite()
        ? mod(period(), constant(horizon.periods()))
        : time;
  }

  /** The period of a finite horizon that is nearest to the present time; 0 if there is no end. */
  public Node nearestPeriod() {
    return horizon.isFinite()
        ? clip(round(elapsed()), Nodes.ZERO, constant(horizon.periods() - 1))
        : Nodes.ZERO;
  }

  /** What a config reads as t. In a panel that is the period, and {@link #time} is the row. */
  public Node period() {
    return data.has(Panel.PERIOD) ? recorded(Panel.PERIOD, 0, 1) : time;
  }

  public @Nullable SeriesSizes sizes() {
    return data.sizes();
  }

  /** What one period computes: cost, stop and next states. */
  public List<Node> outputs() {
    List<Node> outputs = new ArrayList<>(List.of(cost, stop));
    states.forEach(state -> outputs.add(state.next()));
    return outputs;
  }

  /** Compiles an expression of a policy, which may use only what is known before deciding. */
  public Value observable(Expression expression, Map<String, Value> parameters) {
    Value value = Compiler.compile(expression, scope.with(parameters));
    List<Node> inputs = decisions().stream().map(Decision::input).toList();
    return value.with(Visibility.visible(value.node(), expression.source(), inputs, data));
  }

  /** What feasible decisions must meet. */
  public List<Requirement> requirements() {
    List<Requirement> all = new ArrayList<>(feasible.constraints());
    decisions().stream()
        .filter(each -> each.size() > 0)
        .forEach(each -> all.addAll(each.requirements()));
    return all;
  }

  /** Not zero where decisions of about these spreads miss a requirement by more than rounding. */
  public Node broken(Node spreads) {
    return largest(each -> each.broken(this, spreads));
  }

  /** The largest amount by which the decisions miss a requirement. */
  public Node violation() {
    return largest(Requirement::excess);
  }

  /** The largest element of a figure of each requirement, and at least zero. */
  public Node largest(Function<Requirement, Node> figure) {
    List<Node> parts = new ArrayList<>(List.of(Nodes.ZERO));
    requirements().forEach(each -> parts.add(figure.apply(each)));
    return extreme(Op.MAX, concat(parts));
  }

  /** The same problem with no end. */
  public Problem endless(double discount) {
    Node none = Nodes.ZERO;
    Horizon open = new Horizon(0, discount);
    return new Problem(
        place, states, feasible, time, cost, maximise, stop, none, open, data, scope, objective);
  }

  /** The same problem with all that happens after the decision rewritten. */
  Problem map(UnaryOperator<Node> rewrite) {
    List<State> moved =
        states.stream()
            .map(state -> state.moving(rewrite.apply(state.initial()), rewrite.apply(state.next())))
            .toList();
    Node ends = rewrite.apply(stop);
    return new Problem(
            place, moved, feasible, time, cost, maximise, ends, terminal, horizon, data, scope,
            objective)
        .with(rewrite.apply(cost), objective.map(rewrite));
  }

  Problem alsoDeciding(Decision free) {
    List<Decision> all = Stream.concat(decisions().stream(), Stream.of(free)).toList();
    FeasibleSet wider =
        new FeasibleSet(
            all, feasible.groups(), feasible.balls(), feasible.constraints(), feasible.limits());
    return new Problem(
        place, states, wider, time, cost, maximise, stop, terminal, horizon, data, scope,
        objective);
  }

  /** The Lagrangian: the cost with each target's shortfall added, times a multiplier. */
  public Problem priced(double[] multipliers) {
    Node penalty = Nodes.ZERO;
    for (int i = 0; i < multipliers.length; i++) {
      penalty =
          add(
              penalty,
              mul(objective.shortfall(objective.targets().get(i), horizon), multipliers[i]));
    }
    // A metric is not discounted, so on a finite horizon its price is taken out of the discount.
    if (horizon.isFinite() && horizon.discount() < 1) {
      penalty =
          mul(
              penalty,
              exp(min(mul(elapsed(), -Math.log(horizon.discount())), constant(LARGEST_EXPONENT))));
    }
    Objective charged =
        new Objective(
            objective.metrics(),
            objective.targets(),
            objective.risk(),
            penalty,
            objective.breakdown());
    return with(add(plainCost(), penalty), charged);
  }

  public Problem withoutRisk() {
    return with(
        cost,
        new Objective(
            objective.metrics(),
            objective.targets(),
            new RiskMeasure.Mean(),
            objective.penalty(),
            objective.breakdown()));
  }

  private Problem with(Node otherCost, Objective other) {
    return new Problem(
        place, states, feasible, time, otherCost, maximise, stop, terminal, horizon, data, scope,
        other);
  }

  private Node plainCost() {
    return cost.op() == Op.ADD && cost.arg(1) == objective.penalty()
        ? cost.arg(0)
        : sub(cost, objective.penalty());
  }

  /** What its objective is, in words. */
  public String describeObjective() {
    return objective.risk().describe(horizon.describe());
  }

  /** The shape and the names of a state's or a decision's input; of anything else, its size. */
  public Value valueOf(Node input) {
    return Stream.concat(
            states.stream().map(State::value), decisions().stream().map(Decision::value))
        .filter(value -> value.node() == input)
        .findFirst()
        .orElse(input.size() == 1 ? Value.scalar(input) : Value.vector(input));
  }
}
