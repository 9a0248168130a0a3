package org.polgrad.problem;

import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.extreme;
import static org.polgrad.expr.Nodes.mod;
import static org.polgrad.expr.Nodes.slice;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.data.Dataset;
import org.polgrad.expr.Compiler;
import org.polgrad.expr.Expression;
import org.polgrad.expr.Graphs;
import org.polgrad.expr.Node;
import org.polgrad.expr.Nodes;
import org.polgrad.expr.Op;
import org.polgrad.expr.Scope;
import org.polgrad.expr.Value;
import org.polgrad.support.Place;
import org.polgrad.support.Text;

/**
 * A compiled problem. Everything downstream minimises: a reward is kept as a negative cost.
 *
 * @param time the input that stands for t
 * @param stop not zero when the path ends after this period
 * @param terminal the cost of the state in which a finite horizon ends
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
    @Nullable Dataset data,
    Scope scope) {
  /** 1 or −1: what turns a cost into the user's objective, and back. */
  public double sign() {
    return maximise ? -1 : 1;
  }

  public List<Decision> decisions() {
    return feasible.decisions();
  }

  public boolean canStop() {
    return !stop.isAll(0);
  }

  /** The whole state as one vector. */
  public Node state() {
    return concat(states.stream().map(State::input).toList());
  }

  /** The whole next state as one vector. */
  public Node nextState() {
    return concat(states.stream().map(State::next).toList());
  }

  /** All decisions as one vector. */
  public Node decision() {
    return concat(decisions().stream().map(Decision::input).toList());
  }

  /** The size of a policy's proposal for all decisions. */
  public int width() {
    return decisions().stream().mapToInt(Decision::width).sum();
  }

  /** Whether the transition is a simulator that has no derivative. */
  public boolean isBlackBox() {
    return !Graphs.find(Op.CALL, List.of(cost)).isEmpty();
  }

  /** Whether the transition is written on DJL arrays. */
  public boolean needsDjl() {
    return !Graphs.find(Op.TENSOR, List.of(cost)).isEmpty();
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
    StringJoiner values = new StringJoiner(", ", ", in the state ", "").setEmptyValue("");
    int at = 0;
    for (State each : states) {
      values.add(
          each.name() + " = " + Text.numbers(Arrays.copyOfRange(state, at, at + each.size())));
      at += each.size();
    }
    return values.toString();
  }

  /** The periods since the path began. With data, paths of N periods start at multiples of N. */
  public Node elapsed() {
    return data != null && horizon.isFinite() ? mod(time, constant(horizon.periods())) : time;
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
    Visibility.require(
        value.node(),
        expression.source(),
        decisions().stream().map(Decision::input).toList(),
        data);
    return value;
  }

  /** What feasible decisions must meet. */
  public List<Requirement> requirements() {
    return Stream.concat(
            feasible.constraints().stream(),
            decisions().stream()
                .filter(decision -> decision.size() > 0)
                .flatMap(decision -> decision.requirements().stream()))
        .toList();
  }

  /** The largest amount by which the decisions miss a requirement. */
  public Node violation() {
    return extreme(
        Op.MAX,
        concat(
            Stream.concat(Stream.of(Nodes.ZERO), requirements().stream().map(Requirement::excess))
                .toList()));
  }
}
