package org.polgrad.simulate.probe;

import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.round;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.where;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.random.Use;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Scan;
import org.polgrad.model.checkpoint.Conditions;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.PathSource;

/** Measures the range of each input that a policy meets on paths like those of its training. */
public final class InputRanges {
  private static final int STEPS = 60_000;

  private InputRanges() {}

  /** The result holds no constants. */
  public static Conditions of(Problem problem, FrozenPolicy policy, Engine engine, long seed) {
    Node stated = Freezer.cells(policy, problem);
    int size = stated.size();
    if (size == 0) {
      return Conditions.UNKNOWN;
    }
    Controller controller = Freezer.thaw(policy, problem);
    EvaluationPaths plan =
        PathSource.of(problem).training(Use.LEARNING_CURVE, controller, STEPS, 0, seed);
    ClosedLoop loop = ClosedLoop.along(plan, problem, controller, false);
    Node cells = loop.close(stated);
    Node ends = input("largest and least inputs", 2 * size);
    Node both = concat(cells, neg(cells));
    Carry extremes =
        new Carry(ends, constant(-Float.MAX_VALUE), where(loop.alive(), max(ends, both), ends));
    Node sums = loop.whileAlive(concat(Nodes.ONE, cells, abs(sub(cells, round(cells)))));
    Scan scan = loop.scan(problem.time(), sums, Nodes.ZERO, extremes);
    Batch batch = loop.run(plan, scan, engine);
    IntToDoubleFunction largest =
        row ->
            Arrays.stream(
                    batch.carried,
                    (scan.rowOf(ends) + row) * batch.paths,
                    (scan.rowOf(ends) + row + 1) * batch.paths)
                .max()
                .orElseThrow();
    Conditions found =
        new Conditions(new double[size], new double[size], new double[size], Map.of());
    List<FrozenPolicy.Cell> all = policy.cells();
    for (int i = 0; i < size; i++) {
      double mean = batch.meanTally(1 + i) / batch.meanTally(0);
      boolean open = !Double.isFinite(mean) || goesOn(all.get(i).input(), problem);
      found.typical()[i] =
          !Double.isFinite(mean) ? 0 : batch.meanTally(1 + size + i) == 0 ? Math.rint(mean) : mean;
      found.high()[i] = open ? Double.POSITIVE_INFINITY : largest.applyAsDouble(i);
      found.low()[i] = open ? Double.NEGATIVE_INFINITY : 0 - largest.applyAsDouble(size + i);
    }
    return found;
  }

  /** The time and the calendar move on past training, and nothing is wrong with that. */
  private static boolean goesOn(FrozenPolicy.Input input, Problem problem) {
    return input.role() == FrozenPolicy.Role.TIME
        ? !problem.horizon().isFinite() || !problem.data().isEmpty()
        : input.role() == FrozenPolicy.Role.DATA
            && problem.data().calendar().containsKey(input.name());
  }
}
