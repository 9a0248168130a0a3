package org.polgrad.policy;

import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.polgrad.expr.Interpreter;
import org.polgrad.expr.Node;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Place;

/**
 * Makes a frozen policy's decisions in plain Java. A decision allocates nothing. Not thread-safe.
 */
public final class Actor {
  private final FrozenPolicy policy;
  private final Interpreter interpreter;
  private final double[][] inputs;
  private final double[][] outputs;
  private final double[][] guards;

  public Actor(FrozenPolicy policy) {
    if (policy.needsDjl()) {
      throw new BadInputException(
          Place.of("the policy"),
          "its body is a DJL block, and acting loads no native library",
          "Maybe train with 'type: mlp'; 'evaluate' runs this one.");
    }
    this.policy = policy;
    List<Node> roots = new ArrayList<>(policy.roots());
    policy.inputs().forEach(input -> roots.add(input.node()));
    interpreter = new Interpreter(roots);
    policy.weights().forEach(weights -> interpreter.set(weights.node(), weights.values()));
    inputs =
        policy.inputs().stream()
            .map(input -> interpreter.get(input.node()))
            .toArray(double[][]::new);
    outputs =
        policy.outputs().stream()
            .map(output -> interpreter.get(output.node()))
            .toArray(double[][]::new);
    guards =
        policy.guards().stream()
            .map(guard -> interpreter.get(guard.node()))
            .toArray(double[][]::new);
  }

  /** Where the values of a numbered input go. */
  public double[] input(int number) {
    return inputs[number];
  }

  /** The values of a numbered output, until the next decision. */
  public double[] output(int number) {
    return outputs[number];
  }

  /**
   * Makes the next decision a draw from the choices' probabilities or, with null, the most
   * probable.
   */
  public void perturb(@Nullable RandomGenerator random) {
    for (int i = 0; i < inputs.length; i++) {
      if (policy.inputs().get(i).role() != FrozenPolicy.Role.NOISE) {
        continue;
      }
      for (int j = 0; j < inputs[i].length; j++) {
        inputs[i][j] = random == null ? 0 : -Math.log(random.nextExponential() + Double.MIN_NORMAL);
      }
    }
  }

  /** Decides. Returns why there is no feasible decision in this state, or null if there is one. */
  public @Nullable String decide() {
    interpreter.run();
    for (int i = 0; i < guards.length; i++) {
      if (guards[i][0] > 0) {
        return policy.guards().get(i).cause();
      }
    }
    for (int i = 0; i < outputs.length; i++) {
      for (double value : outputs[i]) {
        if (!Double.isFinite(value)) {
          return "'" + policy.outputs().get(i).name() + "' is not finite";
        }
      }
    }
    return null;
  }
}
