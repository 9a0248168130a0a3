package org.polgrad.policy;

import org.polgrad.expr.Nodes;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.div;
import static org.polgrad.expr.Nodes.max;
import static org.polgrad.expr.Nodes.sub;


import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.recorded;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.polgrad.data.DataSpec;
import org.polgrad.data.Dataset;
import org.polgrad.expr.Expression;
import org.polgrad.expr.Node;
import org.polgrad.problem.Problem;

/** What a network reads. */
public final class Features {
  private Features() {}

  /** The listed expressions as one vector, or the default when there is no list. */
  static Node of(Problem problem, @Nullable List<Expression> listed) {
    return listed == null
        ? standard(problem)
        : concat(
            listed.stream().map(feature -> problem.observable(feature, Map.of()).node()).toList());
  }

  /** The whole state, the visible data from now on (or its latest row), and time when it ends. */
  public static Node standard(Problem problem) {
    List<Node> parts = new ArrayList<>(List.of(problem.state()));
    Dataset data = problem.data();
    if (data != null) {
      for (DataSpec.Column column : data.spec().columns()) {
        int from = Math.min(0, column.known());
        parts.add(recorded(column.name(), from, column.known() - from + 1));
      }
    }
    if (problem.horizon().periods() > 1) {
      parts.add(problem.elapsed());
    }
    // Policies change fastest just before the end, where t alone barely changes.
    if (problem.horizon().periods() > 2) { parts.add(div(Nodes.ONE, max(sub(constant(problem.horizon().periods()), problem.elapsed()), Nodes.ONE))); }
    return concat(parts);
  }
}
