package org.polgrad.learn.algorithm;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.knob;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.yaml.Shape.Plain.NUMBER;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import java.util.Map;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.engine.Batch;
import org.polgrad.model.policy.PolicyModel;

/** A policy as an estimator runs it, with the aids that fade as training goes on. */
final class Exploration {
  static final Shape.Keys KEYS =
      keys(key("entropy", NUMBER, "The first weight of the entropy bonus; 0.5 by default."));

  /** The leak through a bound and the entropy bonus bias the gradient, so they end early. */
  private static final double LEAK = 0.1;

  private static final double LEAK_END = 0.5;
  private static final double ENTROPY_END = 0.7;

  /** A Gaussian head's standard deviation at the start and the end, in spreads of its decision. */
  private static final double FIRST_NOISE = 2.5;

  private static final double LAST_NOISE = 0.1;

  /** Keeps each head undecided until the others have learned what its rarer choices are worth. */
  private static final double USUAL_ENTROPY = 0.5;

  /**
   * In a period's usual costs. A policy that has collapsed onto one path has no advantages, and
   * needs the bonus most.
   */
  private static final double LEAST_ADVANTAGE = 0.3;

  final PolicyModel.Sampled policy;

  private final EstimatorContext context;
  private final double entropy;
  final Node leak = knob("leak", 1);
  private final Node noise = knob("noise", 1);
  private final Node bonus = knob("entropy", 1);
  private final double[][] values = new double[3][1];

  /** Takes the entropy bonus in typical advantages, and what is added to the choices' scores. */
  Exploration(EstimatorContext context, double entropy, Node push) {
    this.context = context;
    this.entropy = entropy;
    this.policy =
        context
            .model()
            .sampled(
                context.calibration().scaling(), context.trainables().scored(), leak, noise, push);
  }

  /** What is added to each period's loss: an infeasibility penalty, less the entropy bonus. */
  Node penalty() {
    Node infeasibility =
        policy.infeasibility().isAll(0)
            ? Nodes.ZERO
            : mul(policy.infeasibility(), mul(leak, context.calibration().costUnit() / 2));
    return policy.divergence().isAll(0)
        ? infeasibility
        : add(infeasibility, mul(policy.divergence(), bonus));
  }

  static double readEntropy(Entry training) {
    return training.or("entropy", entry -> entry.between(0, 100), USUAL_ENTROPY);
  }

  void attach(Batch batch) {
    batch.knobs.putAll(Map.of(leak, values[0], noise, values[1], bonus, values[2]));
  }

  /** Sets the aids for a point of training, given the typical size of an advantage. */
  void set(double progress, double advantage) {
    double left = Math.max(0, 1 - progress / ENTROPY_END);
    values[0][0] = LEAK * Math.max(0, 1 - progress / LEAK_END);
    values[1][0] = FIRST_NOISE * Math.pow(LAST_NOISE / FIRST_NOISE, progress);
    values[2][0] =
        entropy
            * Math.max(advantage, LEAST_ADVANTAGE * context.calibration().costUnit())
            * left
            * left;
  }
}
