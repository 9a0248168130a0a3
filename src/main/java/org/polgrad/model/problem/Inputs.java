package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.concat;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;

/** Hands the parts of a whole state or decision to an interpreter. */
public final class Inputs {
  private Inputs() {}

  public static void state(
      Problem problem, double[] state, int period, BiConsumer<Node, double[]> target) {
    target.accept(problem.time(), new double[] {period});
    int at = 0;
    for (State each : problem.states()) {
      if (each.size() > 0) {
        target.accept(each.input(), Arrays.copyOfRange(state, at, at + each.size()));
      }
      at += each.size();
    }
  }

  public static void decision(
      Problem problem, double[] decision, BiConsumer<Node, double[]> target) {
    int at = 0;
    for (Decision each : problem.decisions()) {
      if (each.size() > 0) {
        target.accept(each.input(), Arrays.copyOfRange(decision, at, at + each.size()));
      }
      at += each.size();
    }
  }

  /** A policy's graph as a function of the state and the period. Not thread-safe. */
  public static Rule rule(Problem problem, List<Node> decisions) {
    Node all = concat(decisions);
    Interpreter interpreter = new Interpreter(List.of(all));
    return (state, period) -> {
      state(problem, state, period, interpreter::set);
      interpreter.run();
      return interpreter.get(all).clone();
    };
  }

  /** A deterministic policy. */
  public interface Rule {
    double[] decide(double[] state, int period);
  }
}
