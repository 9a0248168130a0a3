package org.polgrad.learn.optimizer;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.knob;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.sqrt;
import static org.polgrad.core.graph.Nodes.square;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.engine.Carry;
import org.polgrad.engine.UpdateGraph;
import org.polgrad.engine.Workspace;

/** One update: scale the gradient, shorten it, take the optimizer's step, and stay in the box. */
public final class UpdateRule {
  private final Node rate = knob("rate", 1);
  private final Node shortening = knob("shortening", 1);
  private final Map<Node, double[]> knobs =
      new HashMap<>(Map.of(rate, new double[1], shortening, new double[1]));
  private final UpdateGraph graph;
  private final boolean adapts;

  /**
   * Builds the rule.
   *
   * @param units the size of a unit step in each weight, or one size for all
   * @param costUnit the size of a unit of cost
   */
  public UpdateRule(
      Optimizer optimizer,
      Stepsize stepsize,
      double[] units,
      double costUnit,
      double[] min,
      double[] max) {
    Node weights = input("weights", min.length);
    Node gradient = input("gradient", min.length);
    Node toUnits = mul(constant(units), 1 / costUnit);
    List<Carry> state = new ArrayList<>();
    Node scaled = mul(gradient, mul(toUnits, shortening));
    Node direction = optimizer.direction(scaled, state);
    Node share = stepsize.share(scaled, state);
    adapts = !share.isConstant();
    if (adapts) {
      state.add(new Carry(input("mean share", 1), Nodes.ONE, mul(sum(share), 1.0 / share.size())));
    }
    Node next = sub(weights, mul(direction, mul(mul(rate, share), constant(units))));
    if (!constant(min).isAll(Double.NEGATIVE_INFINITY)
        || !constant(max).isAll(Double.POSITIVE_INFINITY)) {
      next = clip(next, constant(min), constant(max));
    }
    graph =
        new UpdateGraph(weights, gradient, sqrt(sum(square(mul(gradient, toUnits)))), state, next);
  }

  /** Its measure is the norm of the scaled gradient. */
  public UpdateGraph graph() {
    return graph;
  }

  /** The mean share of the rate that a rule which follows the gradients took in the last step. */
  public double lastShare(Workspace.Stepper stepper) {
    double[] state = adapts ? stepper.state() : new double[] {1};
    return state[state.length - 1];
  }

  /** The knobs for one step; the scaled gradient is multiplied by the factor. */
  public Map<Node, double[]> knobs(double stepRate, double factor) {
    requireNonNull(knobs.get(rate))[0] = stepRate;
    requireNonNull(knobs.get(shortening))[0] = factor;
    return knobs;
  }
}
