package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.range;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;

/**
 * What a categorical decision chooses from. Its vectors hold one block for each choice, with an
 * element for each head.
 *
 * @param allowed not zero where a head may take a choice
 * @param prices what each choice takes from the budget
 * @param budget what the heads may spend together, if that is limited
 */
public record Choices(List<String> names, Node allowed, Node prices, @Nullable Node budget) {
  /** Lets rounding in a sum of prices pass. */
  public static final double BUDGET_SLACK = 1 + 1e-6;

  public int count() {
    return names.size();
  }

  /** 1 at each head's chosen entry. */
  public Node indicate(Node chosen) {
    int heads = chosen.size();
    return equal(
        pick(chosen, heads * count(), i -> i % heads),
        pick(range(0, count()), heads * count(), i -> i / heads));
  }

  /** Whether a mask or a budget can rule a choice out. */
  public boolean isLimited() {
    return budget != null || !allowed.isAll(1);
  }
}
