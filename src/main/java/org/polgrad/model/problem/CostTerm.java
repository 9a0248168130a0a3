package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.sum;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.lang.Scope;
import org.polgrad.core.lang.Terms;

/**
 * One of the terms that add up to the cost, as the user wrote it.
 *
 * @param each what it costs in a period
 * @param last what it costs when a finite horizon ends
 */
public record CostTerm(String text, Node each, Node last) {
  /** Any more are reported together. */
  private static final int MOST = 24;

  /** Takes what leaves out the periods that do not count. */
  static List<CostTerm> of(ProblemSpec spec, Scope scope, UnaryOperator<Node> counted) {
    if (spec.simulator() != null) {
      return List.of(new CostTerm(spec.simulator().text(), Nodes.ZERO, Nodes.ZERO));
    }
    Map<String, Expression> lets = new HashMap<>();
    spec.lets().forEach(let -> lets.put(let.name(), let.expression()));
    Function<Terms.Term, Node> cost = term -> mul(term.value().node(), spec.maximise() ? -1 : 1);
    List<CostTerm> terms = new ArrayList<>();
    for (Terms.Term term : Terms.of(spec.cost(), lets, scope)) {
      terms.add(new CostTerm(term.text(), counted.apply(cost.apply(term)), Nodes.ZERO));
    }
    Expression terminal = spec.terminal();
    for (Terms.Term term :
        terminal == null ? List.<Terms.Term>of() : Terms.of(terminal, lets, scope)) {
      terms.add(new CostTerm(term.text(), Nodes.ZERO, cost.apply(term)));
    }
    if (terms.size() > MOST) {
      List<CostTerm> rest = terms.subList(MOST - 1, terms.size());
      CostTerm others =
          new CostTerm(
              rest.size() + " more terms",
              sum(concat(rest, CostTerm::each)),
              sum(concat(rest, CostTerm::last)));
      rest.clear();
      terms.add(others);
    }
    return List.copyOf(terms);
  }

  public boolean isTerminal() {
    return each.isAll(0) && !last.isAll(0);
  }

  CostTerm map(UnaryOperator<Node> rewrite) {
    return new CostTerm(text, rewrite.apply(each), last);
  }
}
