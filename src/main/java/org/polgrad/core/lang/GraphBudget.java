package org.polgrad.core.lang;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Source;
import org.polgrad.core.support.Text;

/** Limits what all of a config's expressions may build together. */
public final class GraphBudget {
  private static final int MOST_OPERATIONS = 200_000;
  private static final int MOST_VALUES = 2_000_000;
  private static final int MOST_CONSTANTS = 20_000_000;

  private final Set<Node> counted = new HashSet<>();
  private long operations;
  private long values;
  private long constants;

  /** Counts what is new in a node. */
  void charge(Node root, Source source) {
    for (Node node : Graphs.order(List.of(root), counted::contains)) {
      if (node.size() > 1 || !node.isConstant()) {
        counted.add(node);
      }
      constants += node.isConstant() ? node.size() : 0;
      operations += node.isConstant() ? 0 : 1;
      values += node.isConstant() || node.op() == Op.LABEL ? 0 : node.size();
    }
    String size =
        values > MOST_VALUES
            ? Text.format("%,d values in each period", MOST_VALUES)
            : constants > MOST_CONSTANTS ? Text.format("%,d constant numbers", MOST_CONSTANTS) : "";
    String excess =
        operations > MOST_OPERATIONS ? Text.format("%,d operations", MOST_OPERATIONS) : size;
    if (!excess.isEmpty()) {
      throw source.error(
          "the config's expressions come to more than " + excess, "Maybe a size is wrong.");
    }
  }
}
