package org.polgrad.learn.optimizer;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.sqrt;
import static org.polgrad.core.graph.Nodes.square;

import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.engine.Carry;

/** Turns a gradient into the direction of a step. The constants are PyTorch's. */
public enum Optimizer {
  ADAM(0.01),
  ADAGRAD(0.1),
  SGD(0.1);

  private static final double FIRST_DECAY = 0.9;
  private static final double SECOND_DECAY = 0.999;
  private static final double ADAM_EPSILON = 1e-8;
  private static final double ADAGRAD_EPSILON = 1e-10;

  private final double defaultRate;

  Optimizer(double defaultRate) {
    this.defaultRate = defaultRate;
  }

  /** For a scaled problem and a gradient of about unit length. */
  public double defaultRate() {
    return defaultRate;
  }

  /** The direction for a gradient. The rule adds its variables to the state. */
  Node direction(Node gradient, List<Carry> state) {
    return switch (this) {
      case SGD -> gradient;
      case ADAGRAD ->
          div(
              gradient,
              add(sqrt(running(state, square(gradient), 1, 1)), constant(ADAGRAD_EPSILON)));
      case ADAM -> {
        Node mean = running(state, gradient, FIRST_DECAY, 1 - FIRST_DECAY);
        Node meanSquare = running(state, square(gradient), SECOND_DECAY, 1 - SECOND_DECAY);
        // The same averages of a constant 1 are the corrections 1 − βⁿ.
        Node first = running(state, Nodes.ONE, FIRST_DECAY, 1 - FIRST_DECAY);
        Node second = sqrt(running(state, Nodes.ONE, SECOND_DECAY, 1 - SECOND_DECAY));
        yield div(mul(mean, div(second, first)), add(sqrt(meanSquare), mul(second, ADAM_EPSILON)));
      }
    };
  }

  /** The new value of a variable that starts at 0 and becomes keep × itself + take × value. */
  static Node running(List<Carry> state, Node value, double keep, double take) {
    Node variable = input("moment", value.size());
    Node next = add(mul(variable, keep), mul(value, take));
    state.add(new Carry(variable, Nodes.ZERO, next));
    return next;
  }
}
