package org.polgrad.gradient;

import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.detach;

import java.util.List;
import org.polgrad.expr.Node;
import org.polgrad.policy.Activation;
import org.polgrad.policy.Features;
import org.polgrad.policy.Perceptron;
import org.polgrad.policy.PolicyModel;
import org.polgrad.policy.Scaling;

/** The learned cost-to-go that REINFORCE uses as its baseline. It is no part of the policy. */
public final class Critic {
  private static final List<Integer> HIDDEN = List.of(32, 32);

  private final Node inputs;
  private final Perceptron perceptron;

  Critic(PolicyModel model) {
    Node standard = Features.standard(model.problem());
    inputs = model.spec().features() == null ? standard : concat(standard, model.body().features());
    perceptron = new Perceptron("value.", inputs.size(), HIDDEN, Activation.RELU, 1);
  }

  public Node inputs() {
    return inputs;
  }

  Perceptron perceptron() {
    return perceptron;
  }

  /** No gradient flows from the value into the state. */
  Node value(Scaling scaling) {
    return scaling
        .decisions()
        .restore(perceptron.apply(scaling.features().standardise(detach(inputs))));
  }
}
