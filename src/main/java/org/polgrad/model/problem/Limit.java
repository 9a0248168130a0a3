package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.atMost;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.extreme;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.where;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;

/**
 * A bound or a constraint, in words for a reader.
 *
 * @param binds for each of its elements, 1 where it holds the decisions back
 */
public record Limit(String text, Value binds) {
  /** The cheaper layers leave a row that binds with up to this share of its terms unused. */
  private static final double NEARLY = 1e-3;

  /**
   * Takes by how much each row is exceeded, the size of its terms, and the least that one more of a
   * whole decision takes from it.
   */
  static Limit ofRows(Source source, Value excess, Node magnitude, Node step) {
    Node room = neg(excess.node());
    Node binds = max(atMost(room, mul(magnitude, NEARLY)), less(room, mul(step, 1 - NEARLY)));
    return new Limit(source.text().strip(), excess.with(binds));
  }

  static List<Limit> of(Decision decision) {
    List<Limit> limits = new ArrayList<>();
    BiConsumer<String, Node> named =
        (text, binds) ->
            limits.add(new Limit(decision.name() + text, decision.value().with(binds)));
    Node own = decision.input();
    Function<Node, Node> isOn =
        bound ->
            decision.integer()
                ? less(abs(sub(own, bound)), Nodes.ONE)
                : atMost(abs(sub(own, bound)), mul(abs(own), Requirement.TOLERANCE));
    Optional.ofNullable(decision.min())
        .ifPresent(min -> named.accept(" is at its min", isOn.apply(min)));
    Optional.ofNullable(decision.max())
        .ifPresent(max -> named.accept(" is at its max", isOn.apply(max)));
    Choices choices = decision.choices();
    if (choices == null) {
      return limits;
    }
    for (int i = 0; i < choices.count(); i++) {
      Node barred = not(slice(choices.allowed(), i * own.size(), own.size()));
      if (!barred.isAll(0)) {
        named.accept(" may not be " + choices.names().get(i), barred);
      }
    }
    Node budget = choices.budget();
    if (budget != null) {
      Node prices = choices.prices();
      Node left = sub(budget, sum(mul(choices.indicate(own), prices)));
      Node cheapest =
          extreme(Op.MIN, where(less(Nodes.ZERO, prices), prices, constant(Float.MAX_VALUE)));
      limits.add(
          new Limit(
              "the budget of " + decision.name() + " is spent",
              Value.scalar(less(left, cheapest))));
    }
    return limits;
  }

  public String text(int element) {
    return binds.rank() == 0 ? text : text + " for [" + binds.label(element) + "]";
  }
}
