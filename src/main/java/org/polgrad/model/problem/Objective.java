package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.sub;

import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.polgrad.core.graph.Node;

/**
 * What a policy is judged by: a measure of its cost, and levels that its metrics must reach.
 *
 * @param targets the config's {@code require}
 * @param penalty the part of the problem's cost that multipliers of the targets have added. Risk
 *     does not apply to it
 * @param breakdown the terms of the stated cost
 */
public record Objective(
    List<Metric> metrics,
    List<Target> targets,
    RiskMeasure risk,
    Node penalty,
    List<CostTerm> breakdown) {
  /** Whether a policy is judged by its mean cost alone. */
  public boolean isMeanOnly() {
    return targets.isEmpty() && risk.isAdditive();
  }

  /** The same, or with the requirements charged for in that cost. */
  public boolean isMeanOfCosts() {
    return risk.isAdditive() && (targets.isEmpty() || !penalty.isAll(0));
  }

  /** What one period adds to each metric's numerator and denominator. */
  public Node terms() {
    return concat(metrics, Metric::terms);
  }

  /**
   * One period's part in missing a target. The target is met if their mean total is not positive.
   */
  public Node shortfall(Target target, Horizon horizon) {
    Metric metric = metrics.get(target.metric());
    Node per = Objects.requireNonNullElse(metric.per(), constant(horizon.isAverage() ? 1 : 0));
    return mul(sub(metric.sum(), mul(per, target.level())), target.side());
  }

  Objective map(UnaryOperator<Node> rewrite) {
    return new Objective(
        metrics.stream().map(each -> each.map(rewrite)).toList(),
        targets,
        risk,
        rewrite.apply(penalty),
        breakdown.stream().map(each -> each.map(rewrite)).toList());
  }
}
