package org.polgrad.solve.quadratic;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.gather;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.product;
import static org.polgrad.core.graph.Nodes.range;

import java.util.Arrays;
import java.util.function.Function;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.NonPositiveDefiniteMatrixException;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.support.Place;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;

/**
 * The optimal policy and cost of a linear-quadratic problem. The cost-to-go is zᵀ P z with z = (1,
 * state), so offsets and noise need no terms of their own.
 */
public final class Riccati {
  private static final int MOST_ITERATIONS = 200_000;
  private static final double TOLERANCE = 1e-13;

  /** Keeps a step solvable while a free decision has yet to reach any cost. */
  private static final double RIDGE = 1e-13;

  public record Solution(double cost, Controller decisions) {}

  private record Step(RealMatrix costToGo, RealMatrix gain) {}

  private final Problem problem;
  private final QuadraticModel model;
  private final int width;

  private Riccati(Problem problem, Place place) {
    this.problem = problem;
    this.model = new QuadraticModel(problem, place);
    this.width = 1 + problem.state().size();
  }

  public static Solution solve(Problem problem, Place place) {
    Riccati riccati = new Riccati(problem, place);
    return problem.horizon().isFinite() ? riccati.finite() : riccati.stationary();
  }

  private Solution finite() {
    int periods = problem.horizon().periods();
    int size = problem.decision().size() * width;
    RealMatrix costToGo =
        model.quadratic(problem.terminal(), periods).getSubMatrix(0, width - 1, 0, width - 1);
    double[] gains = new double[Math.multiplyExact(periods, size)];
    Function<RealMatrix, Step> back = stepBack(periods - 1);
    for (int period = periods - 1; period >= 0; period--) {
      Step step = (model.variesInTime() ? stepBack(period) : back).apply(costToGo);
      costToGo = step.costToGo();
      System.arraycopy(flat(step.gain()), 0, gains, period * size, size);
    }
    return solution(
        fromInitialState(costToGo),
        gather(constant(gains), add(mul(problem.time(), size), range(0, size))));
  }

  private Solution stationary() {
    Function<RealMatrix, Step> back = stepBack(0);
    RealMatrix costToGo = new Array2DRowRealMatrix(width, width);
    double level = 0;
    // The constant entry is taken out at each step: it is the cost per period in the limit.
    for (int i = 0; i < MOST_ITERATIONS && costToGo.getFrobeniusNorm() < 1e100; i++) {
      Step step = back.apply(costToGo);
      RealMatrix next = step.costToGo();
      double previous = level;
      level = next.getEntry(0, 0);
      next.setEntry(0, 0, 0);
      double tolerance = TOLERANCE * next.getFrobeniusNorm();
      boolean settled =
          next.subtract(costToGo).getFrobeniusNorm() <= tolerance
              && Math.abs(level - previous) <= 1e-10 * Math.abs(level) + tolerance;
      if (i > width && settled && Double.isFinite(tolerance)) {
        double cost =
            problem.horizon().isAverage()
                ? level
                : fromInitialState(next) + level / (1 - problem.horizon().discount());
        return solution(cost, constant(flat(step.gain())));
      }
      costToGo = next;
    }
    throw model.refusal(
        "its Riccati equation has no solution, since the decisions cannot keep the cost finite");
  }

  /** From the cost-to-go after a period to the one before it, and the period's gain. */
  private Function<RealMatrix, Step> stepBack(int period) {
    RealMatrix cost = model.quadratic(problem.cost(), period);
    QuadraticModel.Linear next = model.linear(problem.nextState(), period);
    double discount = problem.horizon().discount();
    int last = cost.getRowDimension() - 1;
    return after -> {
      RealMatrix later = next.mean().transpose().multiply(after).multiply(next.mean());
      RealMatrix total = cost.add(later.scalarMultiply(discount));

      total.addToEntry(0, 0, discount * after.multiply(next.covariance()).getTrace());
      total = total.add(total.transpose()).scalarMultiply(0.5);
      RealMatrix cross = total.getSubMatrix(width, last, 0, width - 1);
      RealMatrix gain =
          solve(total.getSubMatrix(width, last, width, last), cross).scalarMultiply(-1);
      return new Step(
          total.getSubMatrix(0, width - 1, 0, width - 1).add(cross.transpose().multiply(gain)),
          gain);
    };
  }

  private RealMatrix solve(RealMatrix curvature, RealMatrix cross) {
    for (int i = 0; i < curvature.getRowDimension(); i++) {
      double diagonal = curvature.getEntry(i, i);
      boolean idle = diagonal == 0 && cross.getRowVector(i).getNorm() == 0;
      curvature.setEntry(i, i, idle ? 1 : diagonal * (1 + RIDGE));
    }
    try {
      return new CholeskyDecomposition(curvature, 1e-9, 0).getSolver().solve(cross);
    } catch (NonPositiveDefiniteMatrixException unbounded) {
      throw model.refusal("its cost is not strictly convex in the decisions, so it has no minimum");
    }
  }

  private double fromInitialState(RealMatrix costToGo) {
    QuadraticModel.Linear initial = model.linear(concat(problem.states(), State::initial), 0);
    RealVector mean = initial.mean().getColumnVector(0);
    return mean.dotProduct(costToGo.operate(mean))
        + costToGo.multiply(initial.covariance()).getTrace();
  }

  private Solution solution(double cost, Node gain) {
    Node decisions = product(gain, problem.decision().size(), concat(Nodes.ONE, problem.state()));
    return new Solution(cost, Controller.of(problem.perDecision(decisions)));
  }

  private static double[] flat(RealMatrix matrix) {
    return Arrays.stream(matrix.getData()).flatMapToDouble(Arrays::stream).toArray();
  }
}
