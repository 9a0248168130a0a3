package org.polgrad.model.policy;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.exp;
import static org.polgrad.core.graph.Nodes.map;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.relu;
import static org.polgrad.core.graph.Nodes.sub;

import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;

/** What a hidden layer applies to each unit. */
public enum Activation {
  RELU,
  TANH,
  ELU,
  SWISH,
  SOFTPLUS,
  SIGMOID;

  Node apply(Node x) {
    return switch (this) {
      case RELU -> relu(x);
      case TANH -> map(Op.TANH, x);
      case ELU -> {
        Node positive = relu(x);
        yield add(positive, sub(exp(sub(x, positive)), Nodes.ONE));
      }
      case SWISH -> mul(x, map(Op.SIGMOID, x));
      case SOFTPLUS -> map(Op.SOFTPLUS, x);
      case SIGMOID -> map(Op.SIGMOID, x);
    };
  }
}
