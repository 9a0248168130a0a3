package org.polgrad.simulate;

import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Batch;
import org.polgrad.engine.PathInterpreter;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Scan;

/** Explains a non-finite result by running the path again in the interpreter. */
public final class Faults {
  private static final int PATHS_TRIED = 64;

  private Faults() {}

  /**
   * Names the expression and the period of the first non-finite value in a batch that has run.
   *
   * @param carried what the batch carried before it ran
   */
  public static Optional<String> explain(
      Scan scan, Batch batch, double[] carried, Map<Node, double[]> weights, Precision precision) {
    if (!Graphs.find(Op.TENSOR, scan.roots()).isEmpty()) {
      return Optional.of("a value is not finite, maybe in the code written on DJL arrays.");
    }
    PathInterpreter interpreter = new PathInterpreter(scan, weights, precision);
    Comparator<Integer> suspectsFirst =
        Comparator.comparing(
            path ->
                IntStream.range(0, scan.tally().size())
                    .allMatch(row -> Double.isFinite(batch.tallies[row * batch.paths + path])));
    System.arraycopy(carried, 0, batch.carried, 0, carried.length);
    PathInterpreter.Fault first = null;
    int budget = Math.max(1, Math.min(PATHS_TRIED, 20_000 / batch.periods));
    for (int path :
        IntStream.range(0, batch.paths).boxed().sorted(suspectsFirst).limit(budget).toList()) {
      interpreter.run(batch, path);
      PathInterpreter.Fault fault = interpreter.fault();
      if (fault != null && (first == null || fault.period() < first.period())) {
        first = fault;
      }
    }
    return Optional.ofNullable(first).map(Faults::describe);
  }

  private static String describe(PathInterpreter.Fault fault) {
    String fix =
        switch (fault.op()) {
          case LOG -> "Maybe it takes the logarithm of zero or of a negative number.";
          case SQRT, POW -> "Maybe it takes a root of a negative number, or overflows.";
          case DIV -> "Maybe it divides by zero.";
          case CALL -> "The simulator must give finite values.";
          case IF -> "Maybe an index is out of range.";
          case POISSON, BINOMIAL -> "Maybe a draw's parameter is out of range.";
          default ->
              "Maybe the state grows without limit; bound the decisions, or lower 'training.rate'"
                  + " or 'training.window'.";
        };
    return Text.format(
        "the first non-finite value arose in %s in period %s. %s",
        fault.source() == null ? "the policy" : fault.source(), fault.period(), fix);
  }
}
