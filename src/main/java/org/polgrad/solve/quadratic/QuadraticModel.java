package org.polgrad.solve.quadratic;

import static org.polgrad.core.graph.Nodes.concat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.LinearWalker;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.random.Distribution;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.paths.PathSource;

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
    if (!PathSource.of(problem).canRedraw()) {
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
    return place.error(
        "the problem is not linear-quadratic: " + reason, "Maybe use a 'formula' baseline.");
  }

  /** The symmetric M for which the mean of a cost is yᵀ M y. */
  RealMatrix quadratic(Node cost, int period) {
    RealMatrix matrix = new Array2DRowRealMatrix(known, known);
    expand(cost, period, 2)
        .get(0)
        .forEach(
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
    List<Polynomial> elements = expand(vector, period, 1);
    int draws = Graphs.find(Op.NOISE, List.of(vector)).stream().mapToInt(Node::size).sum();
    RealMatrix mean = new Array2DRowRealMatrix(elements.size() + 1, known);
    RealMatrix loading = new Array2DRowRealMatrix(elements.size() + 1, draws + 1);
    mean.setEntry(0, 0, 1);
    for (int i = 0; i < elements.size(); i++) {
      int row = i + 1;
      elements
          .get(i)
          .forEach(
              (one, variable, coefficient) ->
                  (variable < known ? mean : loading)
                      .setEntry(row, variable < known ? variable : variable - known, coefficient));
    }
    return new Linear(mean, loading.multiply(loading.transpose()));
  }

  private List<Polynomial> expand(Node root, int period, int degree) {
    Expansion expansion = new Expansion(root, degree);
    expansion.set(problem.time(), List.of(Polynomial.of(0, period)));
    List<Node> leaves = new ArrayList<>(problem.states().stream().map(State::input).toList());
    problem.decisions().forEach(decision -> leaves.add(decision.input()));
    leaves.addAll(Graphs.find(Op.NOISE, List.of(root)));
    int variable = 1;
    for (Node leaf : leaves) {
      List<Polynomial> elements = new ArrayList<>();
      for (int i = 0; i < leaf.size(); i++) {
        Distribution.Moments moments =
            leaf.op() == Op.NOISE
                ? leaf.noise().elements().get(i).moments()
                : new Distribution.Moments(0, 1);
        elements.add(
            Polynomial.of(variable++, Math.sqrt(moments.variance()))
                .plus(moments.mean(), Polynomial.of(0, 1)));
      }
      expansion.set(leaf, elements);
    }
    return expansion.value(root);
  }

  /** The polynomials of a graph, up to a degree. */
  private final class Expansion extends LinearWalker<Polynomial> {
    private final Node root;
    private final int degree;

    Expansion(Node root, int degree) {
      this.root = root;
      this.degree = degree;
    }

    @Override
    protected Polynomial number(double value) {
      return Polynomial.of(0, value);
    }

    @Override
    protected @Nullable Double known(Polynomial value) {
      return value.degree() == 0 ? value.constantTerm() : null;
    }

    @Override
    protected Polynomial combination(
        int count, IntToDoubleFunction weight, IntFunction<Polynomial> term) {
      Polynomial sum = new Polynomial();
      IntStream.range(0, count).forEach(k -> sum.plus(weight.applyAsDouble(k), term.apply(k)));
      return sum;
    }

    @Override
    protected Polynomial nonlinear(Node node, Polynomial first, Polynomial last) {
      if (node.op() == Op.MUL && first.degree() + last.degree() <= degree) {
        return first.times(last);
      }
      throw refusal(
          Text.format(
              "%s has %s, so %s in the states, decisions and draws",
              String.valueOf(Graphs.sources(List.of(root)).get(node)),
              node.op() == Op.MUL
                  ? "a product of varying values"
                  : "'" + Text.word(node.op()) + "' of a varying value",
              degree == 1 ? "a state is not linear" : "the cost is not quadratic"));
    }
  }
}
