package org.polgrad.core.graph;

import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The elements of the leaves that a value reads. */
public final class Dependence {
  private final Map<Node, BitSet> read = new HashMap<>();

  public Dependence(Node value) {
    elements(value).set(0, value.size());
    List<Node> order = Graphs.order(List.of(value));
    for (int i = order.size() - 1; i >= 0; i--) {
      Node node = order.get(i);
      BitSet wanted = elements(node);
      for (int position = 0, offset = 0; position < node.args().size(); position++) {
        if (!wanted.isEmpty()) {
          follow(node, position, offset, wanted);
        }
        offset += node.arg(position).size();
      }
    }
  }

  public BitSet on(Node leaf) {
    return (BitSet) read.getOrDefault(leaf, new BitSet()).clone();
  }

  private BitSet elements(Node node) {
    return read.computeIfAbsent(node, absent -> new BitSet());
  }

  /** Takes the sizes of the arguments before this one. */
  private void follow(Node node, int position, int offset, BitSet wanted) {
    Node arg = node.arg(position);
    BitSet own = elements(arg);
    Node other = node.arg(position == 0 ? node.args().size() - 1 : 0);
    if (node.op() == Op.PICK) {
      wanted.stream().forEach(i -> own.set(node.indices()[i]));
    } else if (node.op() == Op.CONCAT) {
      own.or(wanted.get(offset, offset + arg.size()));
    } else if (node.op() == Op.SUM) {
      for (int i = 0; i < arg.size(); i++) {
        own.set(i, own.get(i) || wanted.get(i % node.size()));
      }
    } else if (node.op().isElementwise()) {
      boolean masked = node.op() == Op.MUL && other.isConstant();
      wanted.stream()
          .filter(i -> !masked || other.values()[i % other.size()] != 0)
          .forEach(i -> own.set(i % arg.size()));
    } else if (node.op() == Op.DENSE && position == 1 && other.isConstant() && node.items() == 1) {
      for (int i = 0; i < other.size(); i++) {
        if (other.values()[i] != 0 && wanted.get(i / arg.size())) {
          own.set(i % arg.size());
        }
      }
    } else {
      own.set(0, arg.size());
    }
  }
}
