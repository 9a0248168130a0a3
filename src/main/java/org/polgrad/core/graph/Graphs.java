package org.polgrad.core.graph;

import static org.polgrad.core.graph.Nodes.detach;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Walks and rewrites graphs. Nothing here recurses, so depth is no limit. */
public final class Graphs {
  private Graphs() {}

  /** Every node that the roots need, each after its arguments. */
  public static List<Node> order(Collection<Node> roots) {
    return order(roots, node -> false);
  }

  /** The same, leaving out nodes that are already known, and what only they need. */
  public static List<Node> order(Collection<Node> roots, Predicate<Node> known) {
    Set<Node> done = new LinkedHashSet<>();
    Deque<Node> pending = new ArrayDeque<>(roots);
    while (!pending.isEmpty()) {
      Node node = pending.getFirst();
      int before = pending.size();
      if (!done.contains(node) && !known.test(node)) {
        for (int i = node.args().size() - 1; i >= 0; i--) {
          Node arg = node.arg(i);
          if (!done.contains(arg) && !known.test(arg)) {
            pending.addFirst(arg);
          }
        }
        if (pending.size() == before) {
          done.add(node);
        }
      }
      if (pending.size() == before) {
        pending.removeFirst();
      }
    }
    return new ArrayList<>(done);
  }

  /** The nodes of one operation that the roots need. */
  public static List<Node> find(Op op, Collection<Node> roots) {
    List<Node> found = order(roots);
    found.removeIf(node -> node.op() != op);
    return found;
  }

  public static boolean reads(Node root, Node leaf) {
    return order(List.of(root)).contains(leaf);
  }

  /** The nodes that the roots need and that are, or depend on, a source. */
  public static Set<Node> downstream(Collection<Node> roots, Predicate<Node> source) {
    Set<Node> reached = new LinkedHashSet<>();
    for (Node node : order(roots)) {
      if (source.test(node) || !Collections.disjoint(reached, node.args())) {
        reached.add(node);
      }
    }
    return reached;
  }

  /** Whether two graphs that were built apart compute the same in the same way. */
  public static boolean areAlike(Node one, Node other) {
    List<Node> own = order(List.of(one));
    List<Node> theirs = order(List.of(other));
    Map<Node, Node> twins = new HashMap<>();
    for (int i = 0; i < own.size() && own.size() == theirs.size(); i++) {
      if (!own.get(i).isLike(theirs.get(i))
          || !own.get(i).args().stream().map(twins::get).toList().equals(theirs.get(i).args())) {
        return false;
      }
      twins.put(own.get(i), theirs.get(i));
    }
    return own.size() == theirs.size();
  }

  /** A rewriter that spells out the calls that can be. */
  public static Rewriter inliningCalls() {
    return new Rewriter(
        (original, copy) -> {
          Node spelled = copy.op() == Op.CALL ? copy.external().inGraph(detach(copy.arg(0))) : null;
          return spelled == null ? copy : spelled;
        });
  }

  /** The innermost labelled expression that each node belongs to. */
  public static Map<Node, Source> sources(Collection<Node> roots) {
    Map<Node, Source> sources = new HashMap<>();
    for (Node label : find(Op.LABEL, roots)) {
      for (Node node : order(List.of(label), sources::containsKey)) {
        sources.put(node, label.source());
      }
    }
    return sources;
  }

  /**
   * The values that do not depend on a source but are read by one that does. Together with the
   * sources they determine the root.
   */
  public static List<Node> frontier(Node root, Predicate<Node> source) {
    Set<Node> reached = downstream(List.of(root), source);
    return Stream.concat(Stream.of(root), reached.stream().flatMap(node -> node.args().stream()))
        .filter(node -> !reached.contains(node) && !node.isConstant())
        .distinct()
        .toList();
  }
}
