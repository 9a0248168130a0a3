package org.polgrad.hindsight;

import static java.util.Objects.requireNonNull;
import static org.polgrad.expr.Nodes.constant;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.engine.NoiseSource;
import org.polgrad.expr.Arithmetic;
import org.polgrad.expr.Graphs;
import org.polgrad.expr.Node;
import org.polgrad.expr.Op;
import org.polgrad.expr.Source;
import org.polgrad.problem.Decision;
import org.polgrad.problem.Problem;
import org.polgrad.problem.Requirement;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Place;
import org.polgrad.support.Text;

/**
 * Runs a problem's graph along one known path with the decisions left open, and so builds its
 * linear program. A kink max(e, 0) becomes a variable above both pieces and, where e has a known
 * range, below their chord. That is a relaxation, so the optimum is a bound whatever the signs.
 */
final class Unrolling {
  private static final double TIGHT = 1e-5;

  /** A variable, and the value whose positive part it stands for. */
  private record Kink(Affine variable, Affine argument) {}

  final Staircase program = new Staircase();
  private final Problem problem;
  private final Place place;
  private final List<Kink> kinks = new ArrayList<>();
  private final Map<List<Object>, Affine> periodKinks = new HashMap<>();
  private final Map<Node, NoiseSource> noise;
  private final List<Node> constraints;
  private final long pathKey;
  private Map<Node, Affine[]> values = new HashMap<>();
  private int period;
  private int time;

  /** Takes samplers for the problem's draws, and the path's seed and first value of t. */
  Unrolling(
      Problem problem, Place place, Map<Node, NoiseSource> noise, long pathKey, int firstTime) {
    this.problem = problem;
    this.place = place;
    this.noise = noise;
    this.pathKey = pathKey;
    this.period = NoiseSource.BEFORE_START;
    this.time = firstTime;
    this.constraints = problem.feasible().constraints().stream().map(Requirement::excess).toList();
    enter(problem.states().stream().map(state -> value(state.initial())).toList());
  }

  /** Adds one period, and returns its cost, which counts with the given weight. */
  Affine step(double weight) {
    for (Decision decision : problem.decisions()) {
      if (decision.size() > 0) {
        values.put(decision.input(), decide(decision));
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
    Affine cost = value(problem.cost())[0];
    program.charge(weight, cost);
    List<Affine[]> next =
        problem.states().stream()
            .map(
                state -> Arrays.stream(value(state.next())).map(this::named).toArray(Affine[]::new))
            .toList();
    time++;
    enter(next);
    return cost;
  }

  void finish(double weight) {
    program.charge(weight, value(problem.terminal())[0]);
  }

  /** Whether the solved program's optimum obeys the problem itself, and not only its relaxation. */
  boolean isTight() {
    double[] point = program.point();
    double scale =
        kinks.stream().mapToDouble(kink -> Math.abs(kink.argument().at(point))).average().orElse(0);
    return kinks.stream()
        .allMatch(
            kink ->
                kink.variable().at(point) - Math.max(0, kink.argument().at(point))
                    <= TIGHT * scale);
  }

  private void enter(List<Affine[]> states) {
    values = new HashMap<>();
    periodKinks.clear();
    period++;
    for (int i = 0; i < states.size(); i++) {
      values.put(problem.states().get(i).input(), states.get(i));
    }
  }

  private Affine[] decide(Decision decision) {
    Affine[] elements = new Affine[decision.size()];
    for (int i = 0; i < elements.length; i++) {
      List<Affine> lows = pieces(decision.min(), Op.MAX, i);
      List<Affine> highs = pieces(decision.max(), Op.MIN, i);
      Affine element =
          Affine.variable(
              program.variable(),
              lows.stream().mapToDouble(Affine::low).max().orElse(Double.NEGATIVE_INFINITY),
              highs.stream().mapToDouble(Affine::high).min().orElse(Double.POSITIVE_INFINITY));
      lows.forEach(low -> program.atMostZero(low.plus(-1, element)));
      highs.forEach(high -> program.atMostZero(element.plus(-1, high)));
      elements[i] = element;
    }
    return elements;
  }

  /** A bound that is the tightest of several is each of them, with no variable in between. */
  private List<Affine> pieces(@Nullable Node bound, Op tightest, int element) {
    if (bound == null) {
      return List.of();
    }
    if (bound.op() == Op.LABEL || bound.op() == tightest) {
      return bound.args().stream().flatMap(arg -> pieces(arg, tightest, element).stream()).toList();
    }
    return List.of(at(value(bound), element));
  }

  /** Gives a long sum a variable of its own, so that later rows stay short. */
  private Affine named(Affine value) {
    if (value.isConstant()) {
      return value;
    }
    Affine name = Affine.variable(program.variable(), value.low(), value.high());
    program.zero(name.plus(-1, value));
    return name;
  }

  private Affine[] value(Node root) {
    for (Node node : Graphs.order(List.of(root), values::containsKey)) {
      values.put(node, compute(node));
    }
    return requireNonNull(values.get(root));
  }

  private Affine[] compute(Node node) {
    if (node.op().isLeaf()) {
      return Arrays.stream(leaf(node)).mapToObj(Affine::of).toArray(Affine[]::new);
    }
    List<Affine[]> args = node.args().stream().map(values::get).toList();
    if (args.stream().allMatch(Unrolling::isConstant)) {
      return compute(
          node.with(
              args.stream()
                  .map(arg -> constant(Arrays.stream(arg).mapToDouble(Affine::constant).toArray()))
                  .toList()));
    }
    Affine[] a = args.get(0);
    Affine[] b = args.get(args.size() - 1);
    if (node.op() == Op.CONCAT) {
      return args.stream().flatMap(Arrays::stream).toArray(Affine[]::new);
    }
    return IntStream.range(0, node.size())
        .mapToObj(
            i ->
                switch (node.op()) {
                  case LABEL -> a[i];
                  case NEG -> a[i].times(-1);
                  case ADD, SUB -> at(a, i).plus(node.op() == Op.ADD ? 1 : -1, at(b, i));
                  case MUL ->
                      at(a, i).isConstant()
                          ? at(b, i).times(at(a, i).constant())
                          : at(a, i).times(known(at(b, i), node));
                  case DIV -> at(a, i).times(1 / known(at(b, i), node));
                  case IF -> at(known(at(a, i), node) != 0 ? args.get(1) : b, i);
                  case MAX -> greater(at(a, i), at(b, i));
                  case MIN -> greater(at(a, i).times(-1), at(b, i).times(-1)).times(-1);
                  case ABS -> greater(a[i], a[i].times(-1)).within(0, Double.POSITIVE_INFINITY);
                  case PICK -> a[node.indices()[i]];
                  case GATHER -> a[Arithmetic.index(known(b[i], node), a.length)];
                  case SUM ->
                      IntStream.range(0, a.length / node.size())
                          .mapToObj(k -> a[k * node.size() + i])
                          .reduce(Affine.of(0), (sum, term) -> sum.plus(1, term));
                  case DENSE ->
                      IntStream.range(0, b.length)
                          .mapToObj(k -> b[k].times(a[i * b.length + k].constant()))
                          .reduce(Affine.of(0), (sum, term) -> sum.plus(1, term));
                  default -> throw obstacle(node);
                })
        .toArray(Affine[]::new);
  }

  private double[] leaf(Node node) {
    if (node.op() == Op.DATA) {
      return Arrays.copyOfRange(
          requireNonNull(problem.data()).column(node.window().column()),
          time + node.window().from(),
          time + node.window().from() + node.size());
    }
    if (node.op() != Op.NOISE) {
      return node.isConstant() ? node.values() : new double[] {time};
    }
    NoiseSource source = noise.computeIfAbsent(node, NoiseSource::new);
    source.startPeriod(period);
    return source.draw(pathKey);
  }

  private Affine greater(Affine a, Affine b) {
    return b.plus(1, positivePart(a.plus(-1, b)))
        .within(Math.max(a.low(), b.low()), Math.max(a.high(), b.high()));
  }

  /** Multiples of one value share a variable, since max(−e, 0) = max(e, 0) − e. */
  private Affine positivePart(Affine value) {
    if (value.low() >= 0 || value.high() <= 0) {
      return value.low() >= 0 ? value : Affine.of(0);
    }
    double lead = requireNonNull(value.terms().get(value.terms().firstKey()));
    Affine unit = value.times(1 / lead);
    Affine part =
        periodKinks.computeIfAbsent(
            List.of(unit.constant() + 0.0, unit.terms()), absent -> kink(unit));
    return (lead > 0 ? part : part.plus(-1, unit)).times(Math.abs(lead)).within(0, value.high());
  }

  private Affine kink(Affine argument) {
    Affine part = Affine.variable(program.variable(), 0, argument.high());
    program.atMostZero(part.times(-1));
    program.atMostZero(argument.plus(-1, part));
    if (Double.isFinite(argument.low())) {
      program.atMostZero(
          part.plus(
              Double.isFinite(argument.high())
                  ? argument.high() / (argument.low() - argument.high())
                  : -1,
              argument.plus(-1, Affine.of(argument.low()))));
    } else if (Double.isFinite(argument.high())) {
      program.atMostZero(part.plus(-1, Affine.of(argument.high())));
    }
    kinks.add(new Kink(part, argument));
    return part;
  }

  private double known(Affine value, Node user) {
    if (!value.isConstant()) {
      throw obstacle(user);
    }
    return value.constant();
  }

  private BadInputException obstacle(Node node) {
    Source source =
        Graphs.sources(
                Stream.concat(
                        problem.outputs().stream(),
                        Stream.of(problem.terminal(), problem.violation()))
                    .toList())
            .get(node);
    String what =
        node.op() == Op.MUL
            ? "a product of two values that depend on decisions"
            : node.op() == Op.LT || node.op() == Op.LE || node.op() == Op.EQ
                ? "a comparison that depends on a decision"
                : "'" + Text.word(node.op()) + "' of a value that depends on a decision";
    return new BadInputException(
        place,
        "hindsight is not a linear program: "
            + (source == null ? "the problem" : source)
            + " has "
            + what,
        "Maybe state it with sums, min, max and abs.");
  }

  private static boolean isConstant(Affine[] value) {
    return Arrays.stream(value).allMatch(Affine::isConstant);
  }

  private static Affine at(Affine[] value, int i) {
    return value[value.length == 1 ? 0 : i];
  }
}
