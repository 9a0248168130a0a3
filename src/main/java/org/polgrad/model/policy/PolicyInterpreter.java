package org.polgrad.model.policy;

import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;

/**
 * Makes a frozen policy's decisions in plain Java. A decision allocates nothing. Not thread-safe.
 */
public final class PolicyInterpreter {
  private final FrozenPolicy policy;
  private final Interpreter interpreter;
  private final List<double[]> cells = new ArrayList<>();
  private final List<double[]> noises = new ArrayList<>();
  private final double[][] outputs;
  private final double[][] guards;

  public PolicyInterpreter(FrozenPolicy policy) {
    if (policy.needsDjl()) {
      throw Place.of("the policy")
          .error(
              "its body is a DJL block, and acting loads no native library",
              "Maybe train with 'type: mlp'; 'evaluate' runs this one.");
    }
    this.policy = policy;
    List<Node> roots = new ArrayList<>(policy.roots());
    for (FrozenPolicy.Input input : policy.inputs()) {
      roots.add(input.node());
    }
    interpreter = new Interpreter(roots);
    for (FrozenPolicy.Weights weights : policy.weights()) {
      interpreter.set(weights.node(), weights.values());
    }
    for (FrozenPolicy.Input input : policy.inputs()) {
      (input.role() == FrozenPolicy.Role.NOISE ? noises : cells).add(interpreter.get(input.node()));
    }
    outputs = new double[policy.outputs().size()][];
    guards = new double[policy.guards().size()][];
    for (int i = 0; i < outputs.length; i++) {
      outputs[i] = interpreter.get(roots.get(i));
    }
    for (int i = 0; i < guards.length; i++) {
      guards[i] = interpreter.get(roots.get(outputs.length + i));
    }
  }

  /** The error for a state in which {@link #decide} found no decision. */
  public static BadInputException refused(Place place, String refusal) {
    return place.error(
        "in this state, " + refusal, "Maybe the state is not one that the problem can be in.");
  }

  /** Takes a value for each of the policy's cells. */
  public void read(double[] state) {
    for (int i = 0, at = 0; i < cells.size(); at += cells.get(i++).length) {
      System.arraycopy(state, at, cells.get(i), 0, cells.get(i).length);
    }
  }

  /** Gives the elements of the last decisions, one after another. */
  public void write(double[] decision) {
    for (int i = 0, at = 0; i < outputs.length; at += outputs[i++].length) {
      System.arraycopy(outputs[i], 0, decision, at, outputs[i].length);
    }
  }

  /**
   * Makes the next decision a draw from the choices' probabilities or, with null, the most
   * probable.
   */
  public void perturb(@Nullable RandomGenerator random) {
    for (int i = 0; i < noises.size(); i++) {
      double[] noise = noises.get(i);
      for (int j = 0; j < noise.length; j++) {
        noise[j] = random == null ? 0 : -Math.log(random.nextExponential() + Double.MIN_NORMAL);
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
        int choices = policy.outputs().get(i).choices().size();
        if (choices > 0 && (value < 0 || value >= choices)) {
          return "'" + policy.outputs().get(i).name() + "' is none of its choices";
        }
      }
    }
    return null;
  }
}
