package org.polgrad.model.problem;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.ceil;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.floor;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.round;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.sumBlocks;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Placed;

/**
 * One decision: numbers between bounds that may depend on the state, or the indices of choices.
 *
 * @param value the input that stands for it
 * @param sees its own features, if it does not read the policy's
 */
public record Decision(
    String name,
    Place place,
    Value value,
    @Nullable Node min,
    @Nullable Node max,
    boolean integer,
    @Nullable Choices choices,
    @Nullable Node sees)
    implements Placed {
  public Node input() {
    return value.node();
  }

  public int size() {
    return value.size();
  }

  public boolean isCategorical() {
    return choices != null;
  }

  /**
   * The size of a policy's proposal for it: a number for each element, or a score for each choice.
   */
  public int width() {
    return choices == null ? size() : size() * choices.count();
  }

  /** None for a numeric decision. */
  public List<String> choiceNames() {
    return choices == null ? List.of() : choices.names();
  }

  Decision within(@Nullable Node low, @Nullable Node high) {
    return new Decision(name, place, value, low, high, integer, choices, sees);
  }

  /** The nearest point of the box. */
  public Node clip(Node proposal) {
    Node raised = min == null ? proposal : Nodes.max(proposal, min);
    return max == null ? raised : Nodes.min(raised, max);
  }

  /**
   * The nearest whole point of the box for a value in it; the value itself if it need not be whole.
   */
  public Node settle(Node value) {
    if (!integer) {
      return value;
    }
    Node raised = min == null ? round(value) : Nodes.max(round(value), ceil(min));
    return max == null ? raised : Nodes.min(raised, floor(max));
  }

  public List<Requirement> requirements() {
    if (choices != null) {
      return choiceRequirements(choices);
    }
    List<Node> misses = new ArrayList<>();
    if (min != null) {
      misses.add(sub(min, input()));
    }
    if (max != null) {
      misses.add(sub(input(), max));
    }
    if (misses.isEmpty()) {
      return List.of();
    }
    String cause =
        integer
            ? "no whole number lies between the min and max of '" + name + "'"
            : "the min of '" + name + "' is above its max";
    return List.of(
        new Requirement(
            place, cause, misses.stream().reduce(Nodes::max).orElseThrow(), abs(input())));
  }

  private List<Requirement> choiceRequirements(Choices options) {
    Node chosen = options.indicate(input());
    List<Requirement> requirements = new ArrayList<>();
    if (!options.allowed().isAll(1)) {
      requirements.add(
          new Requirement(
              place,
              "no choice of '" + name + "' is allowed",
              not(sumBlocks(mul(chosen, options.allowed()), size())),
              Nodes.ONE));
    }
    Node budget = options.budget();
    if (budget != null) {
      requirements.add(
          new Requirement(
              place,
              "no choice of '" + name + "' fits its budget",
              sub(sum(mul(chosen, options.prices())), mul(budget, Choices.BUDGET_SLACK)),
              abs(budget)));
    }
    return requirements;
  }

  /** The lower bounds of a proposal where they are constant; minus infinity otherwise. */
  public double[] fixedMin() {
    return fixed(min, Double.NEGATIVE_INFINITY);
  }

  /** The upper bounds of a proposal where they are constant; infinity otherwise. */
  public double[] fixedMax() {
    return fixed(max, Double.POSITIVE_INFINITY);
  }

  private double[] fixed(@Nullable Node bound, double otherwise) {
    return (bound != null && bound.isConstant() ? bound : fill(constant(otherwise), width()))
        .values();
  }

  /** A categorical decision under another mask. */
  public Decision allowing(Node mask) {
    Choices own = requireNonNull(choices);
    return new Decision(
        name,
        place,
        value,
        min,
        max,
        integer,
        new Choices(own.names(), mask, own.prices(), own.budget()),
        sees);
  }

  /** Whether several heads compete for a budget. */
  public boolean sharesBudget() {
    return choices != null && choices.budget() != null && size() > 1;
  }
}
