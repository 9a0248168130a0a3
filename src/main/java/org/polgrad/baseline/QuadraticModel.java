package org.polgrad.baseline;

import static java.util.Objects.requireNonNull;
import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.constant;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.jspecify.annotations.Nullable;
import org.polgrad.expr.Arithmetic;
import org.polgrad.expr.Graphs;
import org.polgrad.expr.Node;
import org.polgrad.expr.Op;
import org.polgrad.expr.Source;
import org.polgrad.problem.Decision;
import org.polgrad.problem.Problem;
import org.polgrad.problem.State;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Place;

/**
 * Reads the matrices of a linear-quadratic problem off its graph, exactly, by running the graph on
 * polynomials. The variables are y = (1, state, decisions), then each draw scaled to mean 0 and
 * variance 1.
 */
final class QuadraticModel {
  /**
   * A vector that is linear in y and the draws.
   *
   * @param mean its matrix on y, with a first row that keeps the constant 1
   * @param covariance what the draws add
   */
  record Linear(RealMatrix mean, RealMatrix covariance) {}

  private final Problem problem;
  private final Place place;
  private final int known;

  QuadraticModel(Problem problem, Place place) {
    this.problem = problem;
    this.place = place;
    this.known = 1 + problem.state().size() + problem.decision().size();
    if (problem.data() != null) {
      throw refusal("it runs on recorded data");
    }
    if (problem.canStop()) {
      throw refusal("its paths can stop");
    }
    for (Decision decision : problem.decisions()) {
      if (decision.integer() || decision.isCategorical()) {
        throw refusal("the decision '" + decision.name() + "' is not continuous");
      }
    }
    if (!problem.requirements().isEmpty()) {
      throw refusal(
          "its decisions have bounds or constraints ("
              + problem.requirements().get(0).place()
              + ")");
    }
    if (!problem.horizon().isFinite() && variesInTime()) {
      throw refusal("it depends on t over an infinite horizon");
    }
  }

  boolean variesInTime() {
    return Graphs.reads(concat(problem.outputs()), problem.time());
  }

  BadInputException refusal(String reason) {
    return new BadInputException(
        place, "the problem is not linear-quadratic: " + reason, "Maybe use a 'formula' baseline.");
  }

  /** The symmetric M for which the mean of a cost is yᵀ M y. */
  RealMatrix quadratic(Node cost, int period) {
    RealMatrix matrix = new Array2DRowRealMatrix(known, known);
    expand(cost, period, 2)[0].forEach(
        (a, b, coefficient) -> {
          if (b < known) {
            matrix.addToEntry(a, b, coefficient / 2);
            matrix.addToEntry(b, a, coefficient / 2);
          } else if (a == b) {
            matrix.addToEntry(0, 0, coefficient);
          }
        });
    return matrix;
  }

  Linear linear(Node vector, int period) {
    Polynomial[] elements = expand(vector, period, 1);
    int draws = Graphs.find(Op.NOISE, List.of(vector)).stream().mapToInt(Node::size).sum();
    RealMatrix mean = new Array2DRowRealMatrix(elements.length + 1, known);
    RealMatrix loading = new Array2DRowRealMatrix(elements.length + 1, draws + 1);
    mean.setEntry(0, 0, 1);
    for (int i = 0; i < elements.length; i++) {
      int row = i + 1;
      elements[i].forEach(
          (one, variable, coefficient) ->
              (variable < known ? mean : loading)
                  .setEntry(row, variable < known ? variable : variable - known, coefficient));
    }
    return new Linear(mean, loading.multiply(loading.transpose()));
  }

  private Polynomial[] expand(Node root, int period, int degree) {
    Map<Node, Polynomial[]> values = new HashMap<>();
    int variable = 1;
    for (Node input :
        Stream.concat(
                problem.states().stream().map(State::input),
                problem.decisions().stream().map(Decision::input))
            .toList()) {
      int first = variable;
      values.put(input, each(input, i -> Polynomial.of(first + i, 1)));
      variable += input.size();
    }
    for (Node draw : Graphs.find(Op.NOISE, List.of(root))) {
      int first = variable;
      values.put(
          draw,
          each(
              draw,
              i ->
                  Polynomial.of(first + i, Math.sqrt(draw.distribution().variance(i)))
                      .plus(draw.distribution().mean(i), Polynomial.of(0, 1))));
      variable += draw.size();
    }
    values.put(problem.time(), new Polynomial[] {Polynomial.of(0, period)});
    for (Node node : Graphs.order(List.of(root), values::containsKey)) {
      Polynomial[] value = compute(node, node.args().stream().map(values::get).toList(), degree);
      if (value == null) {
        Source source = Graphs.sources(List.of(root)).get(node);
        String what =
            node.op() == Op.MUL
                ? "a product of varying values"
                : "'" + node.op().name().toLowerCase(Locale.ROOT) + "' of a varying value";
        throw refusal(
            source
                + " has "
                + what
                + ", so "
                + (degree == 1 ? "a state is not linear" : "the cost is not quadratic")
                + " in the states, decisions and draws");
      }
      values.put(node, value);
    }
    return requireNonNull(values.get(root));
  }

  /** A node's polynomials, or null if it has none of that degree. */
  private static Polynomial @Nullable [] compute(Node node, List<Polynomial[]> args, int degree) {
    if (args.stream().allMatch(QuadraticModel::isConstant)) {
      Node folded =
          node.with(
              args.stream()
                  .map(
                      arg ->
                          constant(
                              Arrays.stream(arg).mapToDouble(Polynomial::constantTerm).toArray()))
                  .toList());
      return each(node, i -> Polynomial.of(0, folded.values()[i]));
    }
    Polynomial[] a = args.get(0);
    Polynomial[] b = args.get(args.size() - 1);
    return switch (node.op()) {
      case LABEL -> a;
      case NEG -> each(node, i -> new Polynomial().plus(-1, a[i]));
      case ADD, SUB ->
          each(
              node,
              i -> new Polynomial().plus(1, at(a, i)).plus(node.op() == Op.ADD ? 1 : -1, at(b, i)));
      case MUL ->
          IntStream.range(0, node.size())
                  .anyMatch(i -> at(a, i).degree() + at(b, i).degree() > degree)
              ? null
              : each(node, i -> at(a, i).times(at(b, i)));
      case DIV ->
          isConstant(b)
              ? each(node, i -> new Polynomial().plus(1 / at(b, i).constantTerm(), at(a, i)))
              : null;
      case IF ->
          isConstant(a)
              ? each(node, i -> at(at(a, i).constantTerm() != 0 ? args.get(1) : b, i))
              : null;
      case PICK -> each(node, i -> a[node.indices()[i]]);
      case GATHER ->
          isConstant(b)
              ? each(node, i -> a[Arithmetic.index(b[i].constantTerm(), a.length)])
              : null;
      case CONCAT -> args.stream().flatMap(Arrays::stream).toArray(Polynomial[]::new);
      case SUM ->
          each(node, i -> combination(a.length / node.size(), k -> 1, k -> a[k * node.size() + i]));
      case DENSE ->
          each(
              node, i -> combination(b.length, k -> a[i * b.length + k].constantTerm(), k -> b[k]));
      default -> null;
    };
  }

  private static Polynomial combination(
      int count, IntToDoubleFunction weight, IntFunction<Polynomial> term) {
    Polynomial sum = new Polynomial();
    for (int k = 0; k < count; k++) {
      sum.plus(weight.applyAsDouble(k), term.apply(k));
    }
    return sum;
  }

  private static boolean isConstant(Polynomial[] value) {
    return Arrays.stream(value).allMatch(element -> element.degree() == 0);
  }

  private static Polynomial at(Polynomial[] value, int i) {
    return value[value.length == 1 ? 0 : i];
  }

  private static Polynomial[] each(Node node, IntFunction<Polynomial> element) {
    return IntStream.range(0, node.size()).mapToObj(element).toArray(Polynomial[]::new);
  }
}
