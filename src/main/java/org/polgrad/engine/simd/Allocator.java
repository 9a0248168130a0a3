package org.polgrad.engine.simd;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.isShared;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;

/** Gives nodes their slots and puts them in order. Scratch slots are reused as soon as they die. */
final class Allocator {
  private static final Slot NO_PLACE = new Slot(Slot.FIXED, 0, 0);

  private final int[] rows = new int[Slot.REGIONS];
  private final Map<Node, Slot> shared = new LinkedHashMap<>();
  private final List<Slot> scratch = new ArrayList<>();

  int rows(int region) {
    return rows[region];
  }

  /** The constants, parameters and knobs that must be copied into every lane. */
  Map<Node, Slot> shared() {
    return shared;
  }

  Slot reserve(int region, int size) {
    Slot slot = new Slot(region, rows[region], size);
    rows[region] += size;
    return slot;
  }

  /** The node that owns the memory of a label or a slice. */
  static Node owner(Node node) {
    Node owner = node;
    while (isView(owner)) {
      owner = owner.arg(0);
    }
    return owner;
  }

  private static boolean isView(Node node) {
    return node.op() == Op.LABEL || node.op() == Op.DETACH || node.isSlice();
  }

  /** Whether the operand is read from a flat table and not from lanes. */
  static boolean isTable(Node node, int position) {
    return switch (node.op()) {
      case DENSE, DENSE_BACK -> position != 1;
      case GATHER -> position == 0 && isShared(node.arg(0));
      default -> false;
    };
  }

  /** The place of a node that has been lowered, or of a shared leaf. */
  Slot locate(Node node, Map<Node, Slot> slots) {
    int offset = 0;
    Node owner = node;
    for (; isView(owner); owner = owner.arg(0)) {
      offset += owner.op() == Op.PICK ? owner.indices()[0] : 0;
    }
    Slot slot =
        isShared(owner) || owner.op() == Op.KNOB
            ? shared.computeIfAbsent(owner, leaf -> reserve(Slot.FIXED, leaf.size()))
            : requireNonNull(slots.get(owner), owner::toString);
    return new Slot(slot.region(), slot.row() + offset, node.size());
  }

  /**
   * Lowers what the roots need beyond the nodes that have slots, and adds the new slots.
   *
   * @param kept nodes that go to the given region and not to scratch
   */
  Instruction[] lower(List<Node> roots, Map<Node, Slot> slots, Set<Node> kept, int region) {
    List<Node> order = Graphs.order(roots, slots::containsKey);
    order.removeIf(node -> isView(node) || (node.op().isLeaf() && node.op() != Op.NOISE));
    Map<Node, Integer> uses = new HashMap<>();
    for (Node root : roots) {
      uses.merge(owner(root), 1, Integer::sum);
    }
    for (Node node : order) {
      for (Node arg : node.args()) {
        uses.merge(owner(arg), 1, Integer::sum);
      }
    }
    Set<Node> fused = new HashSet<>();
    for (Node node : order) {
      Node layer = node.op() == Op.RELU ? node.arg(0) : node;
      if (layer != node
          && layer.op() == Op.DENSE
          && !slots.containsKey(layer)
          && !kept.contains(layer)
          && uses.getOrDefault(layer, 0) == 1) {
        fused.add(layer);
      }
    }
    order.removeAll(fused);

    Deque<Slot> free = new ArrayDeque<>(scratch);
    Set<Node> inScratch = new HashSet<>();
    List<Instruction> program = new ArrayList<>();
    for (Node node : order) {
      Node work = node.op() == Op.RELU && fused.contains(node.arg(0)) ? node.arg(0) : node;
      Slot[] args = new Slot[work.args().size()];
      Arrays.setAll(args, i -> isTable(work, i) ? NO_PLACE : locate(work.arg(i), slots));
      List<Slot> dying = new ArrayList<>();
      for (Node arg : work.args()) {
        if (uses.merge(owner(arg), -1, Integer::sum) == 0 && inScratch.contains(owner(arg))) {
          dying.add(slots.get(owner(arg)));
        }
      }
      // An elementwise result may overwrite an operand, unless another operand is a part of it.
      boolean inPlace =
          work.op().isElementwise()
              && work.args().stream().allMatch(arg -> arg.size() == owner(arg).size());
      if (inPlace) {
        dying.forEach(free::push);
      }
      Slot out = kept.contains(node) ? reserve(region, node.size()) : take(free, node.size());
      if (!inPlace) {
        dying.forEach(free::push);
      }
      if (!kept.contains(node)) {
        inScratch.add(node);
      }
      slots.put(node, out);
      program.add(new Instruction(work, out, args, work != node));
    }
    return program.toArray(new Instruction[0]);
  }

  private Slot take(Deque<Slot> free, int size) {
    for (Iterator<Slot> each = free.iterator(); each.hasNext(); ) {
      Slot slot = each.next();
      if (slot.size() == size) {
        each.remove();
        return slot;
      }
    }
    Slot slot = reserve(Slot.FIXED, size);
    scratch.add(slot);
    return slot;
  }
}
