package org.polgrad.gradient;

import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.knob;
import static org.polgrad.expr.Nodes.mul;

import java.util.Map;
import java.util.Set;
import org.polgrad.engine.Batch;
import org.polgrad.expr.Node;
import org.polgrad.expr.Nodes;
import org.polgrad.policy.PolicyModel;
import org.polgrad.problem.Decision;

/** A policy as an estimator runs it, with the aids that fade as training goes on. */
final class Exploration {
  /** The leak through a bound and the entropy bonus bias the gradient, so they end early. */
  private static final double LEAK = 0.1;

  private static final double AIDS_END = 0.7;

  /** A Gaussian head's standard deviation at the start and the end, in spreads of its decision. */
  private static final double FIRST_NOISE = 2.5;

  private static final double LAST_NOISE = 0.1;

  final PolicyModel.Sampled policy;

  private final Setup setup;
  private final Node leak = knob("leak", 1);
  private final Node noise = knob("noise", 1);
  private final Node bonus = knob("entropy", 1);
  private final double[][] values = new double[3][1];

  Exploration(Setup setup, Set<Decision> scored) {
    this(setup, scored, Nodes.ZERO);
  }

  /** Takes what is added to the proposals' scores when choices are drawn. */
  Exploration(Setup setup, Set<Decision> scored, Node push) {
    this.setup = setup;
    this.policy = setup.model().sampled(setup.calibration().scaling(), scored, leak, noise, push);
  }

  /** What is added to each period's loss: a charge for straying, less the entropy bonus. */
  Node penalty() {
    Node stray =
        policy.stray().isAll(0)
            ? Nodes.ZERO
            : mul(policy.stray(), mul(leak, setup.calibration().costUnit() / 2));
    return policy.divergence().isAll(0) ? stray : add(stray, mul(policy.divergence(), bonus));
  }

  void attach(Batch batch) {
    batch.knobs.putAll(Map.of(leak, values[0], noise, values[1], bonus, values[2]));
  }

  /** Sets the aids for a point of training, given the typical size of an advantage. */
  void set(double progress, double advantage) {
    double left = Math.max(0, 1 - progress / AIDS_END);
    values[0][0] = LEAK * left;
    values[1][0] = FIRST_NOISE * Math.pow(LAST_NOISE / FIRST_NOISE, progress);
    values[2][0] = setup.tuning().entropy() * advantage * left * left;
  }
}
