package org.polgrad.solve.linear;

import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.range;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.optim.MaxIter;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.Variable;

/**
 * Seeded linear programs whose coefficients span twelve powers of ten. Each is a tame program in
 * other units, with Big-M limits and penalties that leave its optimum as it is, so a simplex code
 * on the tame one gives an independent answer.
 */
public final class ScaledPrograms {
  private static final int VARIABLES = 8;
  private static final int ROWS = 8;
  private static final int EQUALITIES = 2;

  /** A program, and its least cost. */
  public static final class Case {
    final LinearProgram program;
    public final double optimum;

    Case(LinearProgram program, double optimum) {
      this.program = program;
      this.optimum = optimum;
    }

    /** NaN if the solver gives up. */
    public double ours() {
      return program.solve().orElse(Double.NaN);
    }

    /** The same by ojAlgo. */
    public double theirs() {
      ExpressionsBasedModel model = new ExpressionsBasedModel();
      List<Variable> variables =
          Arrays.stream(program.costs())
              .mapToObj(cost -> model.addVariable().weight(cost))
              .toList();
      for (LinearProgram.Row row : program.rows) {
        org.ojalgo.optimisation.Expression sum = model.addExpression().upper(row.limit());
        for (int i = 0; i < row.variables().length; i++) {
          sum.set(variables.get(row.variables()[i]), row.coefficients()[i]);
        }
        if (row.isEquality()) {
          sum.lower(row.limit());
          variables.get(row.multiplier()).level(0);
        }
      }
      Optimisation.Result result = model.minimise();
      return result.getState().isOptimal() ? result.getValue() : Double.NaN;
    }
  }

  private ScaledPrograms() {}

  public static Case of(long seed) {
    Random random = new Random(seed);
    DoubleSupplier unit = () -> Math.pow(10, 6 * random.nextDouble() - 3);
    LinearProgram program = new LinearProgram();
    List<Affine> variables =
        Stream.generate(() -> free(program).times(unit.getAsDouble())).limit(VARIABLES).toList();
    List<LinearConstraint> tame = new ArrayList<>();
    for (int i = 0; i < 2 * VARIABLES + ROWS + EQUALITIES; i++) {
      boolean bound = i < 2 * VARIABLES;
      boolean equality = i >= 2 * VARIABLES + ROWS;
      double[] row =
          bound
              ? mul(equal(range(0, VARIABLES), constant(i / 2)), i % 2 * 2 - 1).values()
              : normals(random);
      double limit = bound ? 5 : equality ? 0 : random.nextDouble();
      tame.add(new LinearConstraint(row, equality ? Relationship.EQ : Relationship.LEQ, limit));
      Affine excess = total(row, variables).plus(-1, Affine.of(limit));
      if (equality) {
        program.zero(excess.times(unit.getAsDouble()));
      } else if (bound || random.nextBoolean()) {
        program.atMostZero(excess.times(unit.getAsDouble()));
      } else {
        Affine miss = free(program);
        program.atMostZero(miss.times(-1));
        program.atMostZero(excess.plus(-1, miss).times(unit.getAsDouble()));
        program.charge(1e9 * unit.getAsDouble(), miss);
      }
      program.atMostZero(
          total(normals(random), variables).plus(-1, Affine.of(1e9 * unit.getAsDouble())));
    }
    double[] cost = normals(random);
    program.charge(1, total(cost, variables));
    LinearObjectiveFunction objective = new LinearObjectiveFunction(cost, 0);
    return new Case(
        program,
        new SimplexSolver()
            .optimize(new MaxIter(1000), objective, new LinearConstraintSet(tame))
            .getValue());
  }

  /** A store that buys at random prices to meet a demand of 1. Its optimum is not known. */
  public static Case store(int periods) {
    Random random = new Random(periods);
    LinearProgram program = new LinearProgram();
    Affine level = Affine.of(0);
    for (int period = 0; period < periods; period++) {
      Affine bought = free(program);
      Affine next = free(program);
      program.zero(level.plus(1, bought).plus(-1, Affine.of(1)).plus(-1, next));
      for (Affine each : List.of(bought, next)) {
        program.atMostZero(each.times(-1));
        program.atMostZero(each.plus(-1, Affine.of(4)));
      }
      program.charge(1 + random.nextDouble(), bought);
      level = next;
    }
    return new Case(program, Double.NaN);
  }

  private static Affine free(LinearProgram program) {
    return Affine.variable(program.variable(), Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  }

  private static double[] normals(Random random) {
    return DoubleStream.generate(random::nextGaussian).limit(VARIABLES).toArray();
  }

  private static Affine total(double[] row, List<Affine> variables) {
    return IntStream.range(0, row.length)
        .mapToObj(i -> variables.get(i).times(row[i]))
        .reduce(Affine.of(0), (all, term) -> all.plus(1, term));
  }
}
