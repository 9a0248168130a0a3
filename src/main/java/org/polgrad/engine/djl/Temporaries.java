package org.polgrad.engine.djl;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;

/**
 * Says where a program reads each of its own values for the last time. Memory that is overwritten
 * or freed there is used again while it is still in the cache.
 */
final class Temporaries {
  static final Temporaries NONE = new Temporaries(List.of(), node -> true);

  /** The results of these may share their arguments' memory. */
  private static final Set<Op> VIEWS = Set.of(Op.LABEL, Op.DETACH, Op.TENSOR);

  private final Map<Node, List<Node>> lastReads = new HashMap<>();

  /** Takes the steps in their order, and those that are read after the program has ended. */
  Temporaries(List<Node> steps, Predicate<Node> kept) {
    Set<Node> open = new HashSet<>(steps);
    open.removeIf(kept);
    for (Node step : steps) {
      if (VIEWS.contains(step.op()) || (step.op() == Op.PICK && Picks.isView(step))) {
        open.remove(step);
        step.args().forEach(open::remove);
      }
    }
    for (int i = steps.size() - 1; i >= 0; i--) {
      for (Node arg : steps.get(i).args()) {
        if (open.remove(arg)) {
          lastReads.computeIfAbsent(steps.get(i), step -> new ArrayList<>()).add(arg);
        }
      }
    }
  }

  List<Node> endingAt(Node step) {
    return lastReads.getOrDefault(step, List.of());
  }
}
