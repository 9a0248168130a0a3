package org.polgrad.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Source;

/**
 * Runs a scan forward for one path in plain doubles. It defines what engines must compute, and
 * finds where a non-finite value first arose.
 */
public final class PathInterpreter {
  /** A non-finite value: the operation that made it, its expression if known, and the period. */
  public record Fault(Op op, @Nullable Source source, int period) {}

  private final Scan scan;
  private final Map<Node, double[]> shared;
  private final double limit;
  private final Section start;
  private final Section step;
  private final Section end;
  private @Nullable Fault fault;

  /** Takes the parameters' values, and the precision whose range counts as finite. */
  public PathInterpreter(Scan scan, Map<Node, double[]> weights, Precision precision) {
    this.scan = scan;
    this.shared = weights;
    this.limit = precision == Precision.FLOAT32 ? Float.MAX_VALUE : Double.MAX_VALUE;
    this.start = new Section(scan.forward().stream().map(Carry::start).toList());
    this.step = new Section(scan.stepRoots());
    this.end = new Section(List.of(scan.finalTally()));
  }

  /** The sums of one path's tally. The batch is only read. */
  public double[] run(Batch batch, int path) {
    fault = null;
    List<double[]> variables = new ArrayList<>();
    for (Carry carry : scan.forward()) {
      int row = scan.rowOf(carry.variable());
      variables.add(
          IntStream.range(row, row + carry.variable().size())
              .mapToDouble(i -> batch.carried[i * batch.paths + path])
              .toArray());
    }
    variables = start.run(variables, batch, path, NoiseSource.BEFORE_START);
    double[] sums = new double[scan.tally().size()];
    for (int period = 0; period <= batch.periods; period++) {
      List<double[]> results =
          (period < batch.periods ? step : end).run(variables, batch, path, period);
      Arrays.setAll(sums, i -> sums[i] + results.get(0)[i]);
      variables = results.subList(1, results.size());
    }
    return sums;
  }

  /** The first non-finite value of the last run, if it had one. */
  public @Nullable Fault fault() {
    return fault;
  }

  private boolean isFaulty(double value) {
    return !(Math.abs(value) <= limit);
  }

  private final class Section {
    private final List<Node> roots;
    private final Interpreter interpreter;
    private final Map<Node, NoiseSource> noise = new HashMap<>();

    Section(List<Node> roots) {
      this.roots = roots;
      this.interpreter = new Interpreter(roots);
      Graphs.find(Op.NOISE, roots).forEach(leaf -> noise.put(leaf, new NoiseSource(leaf)));
      shared.forEach(interpreter::set);
    }

    List<double[]> run(List<double[]> variables, Batch batch, int path, int period) {
      batch.knobs.forEach(interpreter::set);
      for (int i = 0; i < variables.size(); i++) {
        interpreter.set(scan.forward().get(i).variable(), variables.get(i));
      }
      noise.forEach(
          (leaf, source) -> {
            source.startPeriod(period);
            interpreter.set(leaf, source.draw(batch.pathKey(path)));
          });
      interpreter.run();
      List<double[]> results = new ArrayList<>();
      for (Node root : roots) {
        results.add(interpreter.get(root).clone());
        if (fault == null
            && Arrays.stream(interpreter.get(root)).anyMatch(PathInterpreter.this::isFaulty)) {
          Node origin = interpreter.firstFault(root, PathInterpreter.this::isFaulty);
          fault = new Fault(origin.op(), Graphs.sources(roots).get(origin), Math.max(0, period));
        }
      }
      return results;
    }
  }
}
