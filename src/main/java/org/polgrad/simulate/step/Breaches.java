package org.polgrad.simulate.step;

import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.round;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.sumBlocks;
import static org.polgrad.core.graph.Nodes.where;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.core.support.Text;
import org.polgrad.model.problem.Choices;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Limit;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.Requirement;

/** Finds the limit that given decisions break, and says it in words. */
final class Breaches {
  /** Beside a limit of zero, a miss of this share of the decisions' spread is still rounding. */
  private static final double ROUNDING = 1e-6;

  /** Takes the cause for one element, with a place for the amount. */
  private record Check(Node miss, IntFunction<DoubleFunction<String>> cause) {}

  private final List<Check> checks = new ArrayList<>();
  private final Rewriter typical;

  /** Takes the spread of each element of a policy's proposal. */
  Breaches(Problem problem, double[] spreads) {
    List<Node> each = problem.perDecision(constant(spreads));
    Map<Node, Node> sizes = new HashMap<>();
    for (int i = 0; i < each.size(); i++) {
      Decision decision = problem.decisions().get(i);
      sizes.put(decision.input(), slice(each.get(i), 0, decision.size()));
    }
    typical = Rewriter.replacing(sizes);
    // Constraints come first, since one on a single element has also become its bound.
    List<Requirement> constraints = problem.feasible().constraints();
    for (int i = 0; i < constraints.size(); i++) {
      Limit stated = problem.feasible().limits().get(i);
      beyondRounding(
          constraints.get(i).excess(),
          constraints.get(i).magnitude(),
          at -> by -> "the constraint '" + stated.text(at) + "' is missed by " + Text.number(by));
    }
    problem.decisions().stream().filter(decision -> decision.size() > 0).forEach(this::addOwn);
  }

  private void addOwn(Decision decision) {
    Node own = decision.input();
    IntFunction<String> name = i -> Text.quote(decision.value().element(decision.name(), i));
    Choices choices = decision.choices();
    if (choices != null) {
      Node chosen = choices.indicate(own);
      Node barred = not(sumBlocks(mul(chosen, choices.allowed()), decision.size()));
      checks.add(
          new Check(
              mul(barred, add(own, Nodes.ONE)),
              i ->
                  number ->
                      name.apply(i)
                          + " is "
                          + Text.quote(choices.names().get((int) number - 1))
                          + ", which 'allowed' rules out"));
      Node budget = choices.budget();
      if (budget != null) {
        beyondRounding(
            sub(sum(mul(chosen, choices.prices())), budget),
            abs(budget),
            i -> by -> "'" + decision.name() + "' is over its budget by " + Text.number(by));
      }
      return;
    }
    Node min = decision.min();
    if (min != null) {
      beyondRounding(
          sub(min, own),
          abs(own),
          i -> by -> name.apply(i) + " is below its min by " + Text.number(by));
    }
    Node max = decision.max();
    if (max != null) {
      beyondRounding(
          sub(own, max),
          abs(own),
          i -> by -> name.apply(i) + " is above its max by " + Text.number(by));
    }
    if (decision.integer()) {
      Node fraction = less(constant(Requirement.TOLERANCE), abs(sub(own, round(own))));
      checks.add(
          new Check(
              where(fraction, own, Nodes.ZERO),
              i -> value -> name.apply(i) + " is " + Text.number(value) + ", and must be whole"));
    }
  }

  private void beyondRounding(
      Node excess, Node magnitude, IntFunction<DoubleFunction<String>> cause) {
    Node slack =
        add(mul(magnitude, Requirement.TOLERANCE), mul(typical.apply(magnitude), ROUNDING));
    checks.add(new Check(where(less(slack, excess), excess, Nodes.ZERO), cause));
  }

  /** For each element of each limit, a value that is zero unless it is broken. */
  Node misses() {
    return concat(checks, Check::miss);
  }

  /** What is wrong on one path. */
  record Breach(int path, String cause) {}

  /** The first broken limit, from the rows of {@link #misses}. */
  Optional<Breach> first(double[] rows, int paths) {
    int at = 0;
    for (Check check : checks) {
      for (int i = 0; i < check.miss().size() * paths; i++, at++) {
        if (rows[at] != 0) {
          return Optional.of(new Breach(i % paths, check.cause().apply(i / paths).apply(rows[at])));
        }
      }
    }
    return Optional.empty();
  }
}
