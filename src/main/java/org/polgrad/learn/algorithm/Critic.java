package org.polgrad.learn.algorithm;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.detach;

import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.model.policy.Activation;
import org.polgrad.model.policy.Features;
import org.polgrad.model.policy.Network;
import org.polgrad.model.policy.Perceptron;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scaling;

/** The learned cost-to-go that REINFORCE uses as its baseline. It is no part of the policy. */
public final class Critic {
  /** A rough value already removes most of the variance. */
  private static final List<Integer> HIDDEN = List.of(32, 32);

  private final Node inputs;
  private final Perceptron perceptron;

  Critic(PolicyModel model) {
    Node standard = concat(Features.standard(model.problem(), model.spec()));
    inputs =
        Network.readsDerived(model.problem(), model.spec()) || !model.body().sizes().isAll(1)
            ? model.body().features()
            : model.spec().features() == null
                ? standard
                : concat(standard, model.body().features());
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
    Node standard = scaling.features().standardise(detach(inputs));
    return scaling.decisions().restore(perceptron.apply(standard));
  }
}
