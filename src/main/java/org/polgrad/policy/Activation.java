package org.polgrad.policy;

import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.exp;
import static org.polgrad.expr.Nodes.map;
import static org.polgrad.expr.Nodes.mul;
import static org.polgrad.expr.Nodes.relu;
import static org.polgrad.expr.Nodes.sub;

import org.polgrad.expr.Node;
import org.polgrad.expr.Nodes;
import org.polgrad.expr.Op;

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
