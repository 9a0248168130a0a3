package org.polgrad.engine.simd;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.isShared;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;

/** Gives nodes their rows and puts them in order. Scratch slots are reused as soon as they die. */
final class Allocator {
  private final Demand demand;
  private final int[] rows = new int[Slot.REGIONS];
  private final Map<Node, int[]> shared = new LinkedHashMap<>();
  private final Map<Double, Integer> numbers = new LinkedHashMap<>();
  private final Map<Integer, Node> zeros = new HashMap<>();
  private final List<Slot> scratch = new ArrayList<>();

  Allocator(Demand demand) {
    this.demand = demand;
  }

  int rows(int region) {
    return rows[region];
  }

  /** The leaves that must be copied into every lane, and their places. */
  Map<Node, int[]> shared() {
    return shared;
  }

  /** The same for single numbers, whose rows all constants share unless a layer reads them. */
  Map<Double, Integer> numbers() {
    return numbers;
  }

  Slot reserve(int region, int size) {
    Slot slot = new Slot(region, rows[region], size);
    rows[region] += size;
    return slot;
  }

  int placeOf(double number) {
    return numbers.computeIfAbsent(number, absent -> reserve(Slot.FIXED, 1).places()[0]);
  }

  /** Whether the operand is read from a flat table and not from lanes. */
  static boolean isTable(Node node, int position) {
    return node.op() == Op.GATHER && position == 0 && isShared(node.arg(0));
  }

  /** The places of a node that has been lowered, or of a shared leaf. */
  int[] locate(Node node, Map<Node, int[]> places) {
    if (!node.isConstant()) {
      return locateBlock(node, places);
    }
    int[] own = new int[node.size()];
    Arrays.setAll(own, i -> placeOf(node.values()[i]));
    return own;
  }

  /** The same, with a constant in consecutive rows. */
  int[] locateBlock(Node value, Map<Node, int[]> places) {
    Node node = value.isAll(0) ? zeros.computeIfAbsent(value.size(), Nodes::zeros) : value;
    return isShared(node) || node.op() == Op.KNOB
        ? shared.computeIfAbsent(node, leaf -> reserve(Slot.FIXED, leaf.size()).places())
        : requireNonNull(places.get(node), node::toString);
  }

  /**
   * Lowers what the roots need beyond the nodes that have places, and adds the new places.
   *
   * @param kept nodes that go to the given region and not to scratch
   */
  Instruction[] lower(List<Node> roots, Map<Node, int[]> places, Set<Node> kept, int region) {
    return new Pass(roots, places, kept, region).code();
  }

  private final class Pass {
    private final Map<Node, int[]> places;
    private final Set<Node> kept;
    private final int region;
    private final List<Node> order;
    private final Map<Node, Integer> uses = new HashMap<>();
    private final Map<Node, FusedLayer> layers = new HashMap<>();
    private final Map<Node, Slot> inScratch = new HashMap<>();
    private final Map<Integer, Deque<Slot>> free = new HashMap<>();

    Pass(List<Node> roots, Map<Node, int[]> places, Set<Node> kept, int region) {
      this.places = places;
      this.kept = kept;
      this.region = region;
      order = Graphs.order(roots, places::containsKey);
      order.removeIf(node -> node.op().isLeaf() && node.op() != Op.NOISE);
      roots.forEach(root -> uses.merge(root, 1, Integer::sum));
      order.forEach(node -> node.args().forEach(arg -> uses.merge(arg, 1, Integer::sum)));
      Predicate<Node> isPrivate =
          node -> !places.containsKey(node) && !kept.contains(node) && usesOf(node) <= 1;
      for (Node node : order) {
        FusedLayer layer = FusedLayer.endingIn(node, isPrivate);
        if (layer != null) {
          layers.put(node, layer);
          layer.inner().forEach(inner -> uses.put(inner, 0));
        }
      }
      order.removeIf(node -> usesOf(node) == 0);
      scratch.forEach(this::release);
    }

    private int usesOf(Node node) {
      return uses.getOrDefault(node, 0);
    }

    Instruction[] code() {
      List<Instruction> code = new ArrayList<>();
      for (Node node : order) {
        FusedLayer layer = layers.get(node);
        if (Views.isView(node)) {
          places.put(node, view(node));
        } else {
          code.add(layer == null ? plain(node) : fused(node, layer));
        }
      }
      return code.toArray(new Instruction[0]);
    }

    private int[] view(Node node) {
      int[] own = new int[node.size()];
      if (node.op() == Op.PICK) {
        int[] source = locate(node.arg(0), places);
        Arrays.setAll(own, i -> source[node.indices()[i]]);
        return own;
      }
      int at = 0;
      for (Node part : node.args()) {
        System.arraycopy(locate(part, places), 0, own, at, part.size());
        at += part.size();
      }
      return own;
    }

    private Instruction plain(Node node) {
      int[][] args = new int[node.args().size()][];
      Arrays.setAll(args, i -> isTable(node, i) ? new int[0] : locate(node.arg(i), places));
      node.args().forEach(this::use);
      // The kernel of softplus reads its operand again after it has begun the result.
      boolean rowByRow = node.op().isElementwise() && node.op() != Op.SOFTPLUS;
      int[] out = take(node, slot -> !clashes(slot, args, rowByRow));
      return new Instruction(node, out, args, demand.of(node), false);
    }

    /** A result that is made row by row may overwrite the operands of the same row. */
    private static boolean clashes(Slot out, int[][] args, boolean rowByRow) {
      for (int[] arg : args) {
        for (int i = 0; i < arg.length; i++) {
          if (out.holds(arg[i])
              && !(rowByRow && arg.length == out.size() && Slot.row(arg[i]) == out.row() + i)) {
            return true;
          }
        }
      }
      return false;
    }

    private Instruction fused(Node node, FusedLayer layer) {
      List<Node> operands = layer.operands();
      int[][] args = new int[operands.size()][];
      Arrays.setAll(args, i -> locateBlock(operands.get(i), places));
      int[] out = take(node, slot -> true);
      operands.forEach(this::use);
      return new Instruction(layer.product(), out, args, demand.of(node), layer.rectified());
    }

    /** Counts off one use. A view holds on to its arguments until its own last use. */
    private void use(Node used) {
      Deque<Node> pending = new ArrayDeque<>(List.of(used));
      while (!pending.isEmpty()) {
        Node node = pending.pop();
        if (uses.merge(node, -1, Integer::sum) != 0) {
          continue;
        }
        Slot slot = inScratch.get(node);
        if (slot != null) {
          release(slot);
        } else if (Views.isView(node)) {
          pending.addAll(node.args());
        }
      }
    }

    private void release(Slot slot) {
      freeOf(slot.size()).push(slot);
    }

    private Deque<Slot> freeOf(int size) {
      return free.computeIfAbsent(size, absent -> new ArrayDeque<>());
    }

    private int[] take(Node node, Predicate<Slot> fits) {
      Slot slot = kept.contains(node) ? reserve(region, node.size()) : takeScratch(node, fits);
      int[] own = slot.places();
      places.put(node, own);
      return own;
    }

    /** The slot that died last is the likeliest to be in the cache. */
    private Slot takeScratch(Node node, Predicate<Slot> fits) {
      Deque<Slot> slots = freeOf(node.size());
      Slot slot = slots.stream().filter(fits).findFirst().orElse(null);
      if (slot == null) {
        slot = reserve(Slot.FIXED, node.size());
        scratch.add(slot);
      }
      slots.remove(slot);
      inScratch.put(node, slot);
      return slot;
    }
  }
}
