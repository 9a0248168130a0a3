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
    split(problem.states().stream().map(State::input).toList(), state, target);
  }

  public static void decision(
      Problem problem, double[] decision, BiConsumer<Node, double[]> target) {
    split(problem.decisions().stream().map(Decision::input).toList(), decision, target);
  }

  public static void split(List<Node> parts, double[] whole, BiConsumer<Node, double[]> target) {
    int at = 0;
    for (Node part : parts) {
      if (part.size() > 0) {
        target.accept(part, Arrays.copyOfRange(whole, at, at + part.size()));
      }
      at += part.size();
    }
  }

  /** Some values as a function of the state and the period. Not thread-safe. */
  public static Rule rule(Problem problem, List<Node> values) {
    Node all = concat(values);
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
