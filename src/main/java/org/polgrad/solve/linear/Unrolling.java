package org.polgrad.solve.linear;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.concat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.LinearWalker;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Source;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.engine.NoiseSource;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.Requirement;
import org.polgrad.model.problem.State;

/**
 * Runs a problem's graph along one known path with the decisions left open, and so builds its
 * linear program. A kink splits a value e into two parts that are not negative and, where e has a
 * known range, lie below their chord. That is a relaxation, so the optimum is a bound whatever the
 * signs.
 */
final class Unrolling extends LinearWalker<Affine> {
  private static final double TIGHT = 1e-5;

  /** A chord that is steeper than this is replaced by a bound on the smaller part. */
  private static final double STEEPEST = 1e4;

  /** A wider range says nothing, and would spoil the scaling. */
  private static final double WIDEST = 1e18;

  /**
   * The parts of a value above and below zero. Each has a variable, since a large penalty on their
   * difference would swamp the digits of the other costs.
   */
  private record Kink(Affine above, Affine below) {}

  /** The values of a draw or of rows of data, in a period of the path and at a value of t. */
  interface Future {
    double[] values(Node leaf, int period, int time);
  }

  final LinearProgram program = new LinearProgram();
  private final Problem problem;
  private final Place place;
  private final Map<Integer, Affine> variables = new HashMap<>();
  private final List<Kink> kinks = new ArrayList<>();
  private final Map<List<Object>, Kink> periodKinks = new HashMap<>();
  private final String method;
  private final Future future;
  private final List<Node> constraints;

  private final List<Affine> first = new ArrayList<>();
  private int period;
  private int time;

  /** Takes the method's name for messages, and the first value of t. */
  Unrolling(Problem problem, String method, Place place, Future future, int firstTime) {
    this.problem = problem;
    this.method = method;
    this.place = place;
    this.future = future;
    this.period = NoiseSource.BEFORE_START;
    this.time = firstTime;
    this.constraints = problem.feasible().constraints().stream().map(Requirement::excess).toList();
  }

  /** Refuses what no linear program can hold, whatever the path. */
  static void requirePossible(Problem problem, String method, Place place) {
    String head = method + " is not a linear program: ";
    for (Decision decision : problem.decisions()) {
      if (decision.isCategorical()) {
        throw place.error(
            head + "'" + decision.name() + "' is categorical", "Maybe use an 'exact' baseline.");
      }
    }
    if (problem.canStop() || problem.isBlackBox() || problem.needsDjl()) {
      throw place.error(
          head + (problem.canStop() ? "paths can stop" : "the model is a simulator"),
          "Maybe use an 'exact' or a 'formula' baseline.");
    }
  }

  /** Begins in the state that these nodes give, one for each state variable. */
  Unrolling from(List<Node> states) {
    enter(states.stream().map(this::value).toList());
    return this;
  }

  Unrolling fromInitialState() {
    return from(problem.states().stream().map(State::initial).toList());
  }

  /** The elements of the first period's decisions, once the program is solved. */
  double[] firstDecisions() {
    return first.stream().mapToDouble(element -> element.at(program.point())).toArray();
  }

  /** Adds one period, and returns its cost, which counts with the given weight. */
  Affine step(double weight) {
    for (Decision decision : problem.decisions()) {
      if (decision.size() > 0) {
        set(decision.input(), decide(decision));
        if (period == 0) {
          first.addAll(value(decision.input()));
        }
      }
    }
    for (Node excess : constraints) {
      // An equality's excess is the size of its two sides' difference.
      for (Affine each : value(excess.op() == Op.ABS ? excess.arg(0) : excess)) {
        if (excess.op() == Op.ABS) {
          program.zero(each);
        } else {
          program.atMostZero(each);
        }
      }
    }
    Affine cost = value(problem.cost()).get(0);
    program.charge(weight, cost);
    List<List<Affine>> next =
        problem.states().stream()
            .map(state -> value(state.next()).stream().map(this::named).toList())
            .toList();
    time++;
    enter(next);
    return cost;
  }

  void finish(double weight) {
    program.charge(weight, value(problem.terminal()).get(0));
  }

  /** Whether the solved program's optimum obeys the problem itself, and not only its relaxation. */
  boolean isTight() {
    double[] point = program.point();
    double scale =
        kinks.stream()
            .mapToDouble(kink -> kink.above().at(point) + kink.below().at(point))
            .average()
            .orElse(0);
    return kinks.stream()
        .allMatch(
            kink ->
                Math.min(kink.above().at(point), kink.below().at(point))
                    <= TIGHT * Math.max(scale, size(point)));
  }

  private double size(double[] point) {
    return first.stream().mapToDouble(element -> Math.abs(element.at(point))).average().orElse(0);
  }

  private void enter(List<List<Affine>> states) {
    clear();
    periodKinks.clear();
    period++;
    for (int i = 0; i < states.size(); i++) {
      set(problem.states().get(i).input(), states.get(i));
    }
  }

  private List<Affine> decide(Decision decision) {
    Affine[] elements = new Affine[decision.size()];
    for (int i = 0; i < elements.length; i++) {
      List<Affine> lows = pieces(decision.min(), Op.MAX, i);
      List<Affine> highs = pieces(decision.max(), Op.MIN, i);
      double least = lows.stream().mapToDouble(Affine::low).max().orElse(Double.NEGATIVE_INFINITY);
      double most = highs.stream().mapToDouble(Affine::high).min().orElse(Double.POSITIVE_INFINITY);
      // A state that float32 has left just past its limit can make the bounds cross.
      boolean pinned = most < least && least - most < TIGHT * (1 + Math.abs(least));
      Affine element = pinned ? Affine.of(least) : variable(least, most);
      lows.forEach(low -> program.atMostZero(low.plus(-1, element)));
      highs.forEach(high -> program.atMostZero(element.plus(-1, high)));
      elements[i] = element;
    }
    return List.of(elements);
  }

  /** A bound that is the tightest of several is each of them, with no variable in between. */
  private List<Affine> pieces(@Nullable Node bound, Op tightest, int element) {
    if (bound == null) {
      return List.of();
    }
    if (bound.op() == Op.LABEL || bound.op() == tightest) {
      return bound.args().stream().flatMap(arg -> pieces(arg, tightest, element).stream()).toList();
    }
    return List.of(value(bound).get(element % bound.size()));
  }

  /** Gives a long sum a variable of its own, so that later rows stay short. */
  private Affine named(Affine value) {
    if (value.isConstant()) {
      return value;
    }
    // Ranges worked out step by step forget that terms cancel, and would widen without end.
    Affine collected = Affine.of(value.constant());
    for (Map.Entry<Integer, Double> term : value.terms().entrySet()) {
      collected = collected.plus(term.getValue(), requireNonNull(variables.get(term.getKey())));
    }
    collected = collected.within(value.low(), value.high());
    Affine name =
        variable(
            collected.low() < -WIDEST ? Double.NEGATIVE_INFINITY : collected.low(),
            collected.high() > WIDEST ? Double.POSITIVE_INFINITY : collected.high());
    program.zero(name.plus(-1, value));
    return name;
  }

  @Override
  protected Affine number(double value) {
    return Affine.of(value);
  }

  @Override
  protected @Nullable Double known(Affine value) {
    return value.isConstant() ? value.constant() : null;
  }

  @Override
  protected Affine combination(int count, IntToDoubleFunction weight, IntFunction<Affine> term) {
    Affine sum = Affine.of(0);
    for (int k = 0; k < count; k++) {
      sum = sum.plus(weight.applyAsDouble(k), term.apply(k));
    }
    return sum;
  }

  @Override
  protected Affine nonlinear(Node node, Affine a, Affine b) {
    return switch (node.op()) {
      case MAX -> greater(a, b);
      case MIN -> greater(a.times(-1), b.times(-1)).times(-1);
      case ABS -> greater(a, a.times(-1)).within(0, Double.POSITIVE_INFINITY);
      default -> throw obstacle(node);
    };
  }

  @Override
  protected double[] leaf(Node node) {
    if (node.op() == Op.DATA || node.op() == Op.NOISE) {
      return future.values(node, period, time);
    }
    return node.isConstant() ? node.values() : new double[] {time};
  }

  private Affine variable(double low, double high) {
    int number = program.variable();
    return variables.computeIfAbsent(number, absent -> Affine.variable(number, low, high));
  }

  private Affine greater(Affine a, Affine b) {
    Affine base = a.isConstant() ? a : b;
    return base.plus(1, positivePart((a.isConstant() ? b : a).plus(-1, base)))
        .within(Math.max(a.low(), b.low()), Math.max(a.high(), b.high()));
  }

  /** Multiples of one value share a kink. */
  private Affine positivePart(Affine value) {
    if (value.low() >= 0 || value.high() <= 0) {
      return value.low() >= 0 ? value : Affine.of(0);
    }
    double lead = requireNonNull(value.terms().get(value.terms().firstKey()));
    Affine unit = value.times(1 / lead);
    Kink kink =
        periodKinks.computeIfAbsent(
            List.of(unit.constant() + 0.0, unit.terms()), absent -> kink(unit));
    return (lead > 0 ? kink.above() : kink.below()).times(Math.abs(lead));
  }

  private Kink kink(Affine argument) {
    double high = argument.high();
    double depth = -argument.low();
    Affine above = variable(0, high);
    Affine below = variable(0, depth);
    program.zero(above.plus(-1, below).plus(-1, argument));
    program.atMostZero(above.times(-1));
    program.atMostZero(below.times(-1));
    if (high < STEEPEST * depth && depth < STEEPEST * high) {
      program.atMostZero(above.plus(high / depth, below).plus(-1, Affine.of(high)));
    } else {
      program.atMostZero((high < depth ? above : below).plus(-1, Affine.of(Math.min(high, depth))));
    }
    kinks.add(new Kink(above, below));
    return kinks.get(kinks.size() - 1);
  }

  private BadInputException obstacle(Node node) {
    Node all = concat(concat(problem.outputs()), problem.terminal(), problem.violation());
    Source source = Graphs.sources(List.of(all)).get(node);

    String what =
        node.op() == Op.MUL
            ? "a product of two values that depend on decisions"
            : node.op() == Op.LT || node.op() == Op.LE || node.op() == Op.EQ
                ? "a comparison that depends on a decision"
                : "'" + Text.word(node.op()) + "' of a value that depends on a decision";
    Object part = source == null ? "the problem" : source;
    String cause = method + " is not a linear program: " + part + " has " + what;
    return place.error(cause, "Maybe state it with sums, min, max and abs.");
  }
}
