package org.polgrad.learn.algorithm;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.cumsum;
import static org.polgrad.core.graph.Nodes.detach;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.exp;
import static org.polgrad.core.graph.Nodes.extreme;
import static org.polgrad.core.graph.Nodes.floor;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.min;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.range;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.sumBlocks;
import static org.polgrad.core.graph.Nodes.where;

import java.util.ArrayList;
import java.util.List;
import org.polgrad.core.distribution.Uniform;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Choices;
import org.polgrad.model.problem.Decision;

/**
 * Draws alternatives to a categorical decision's best choices. Each moves one head to another
 * allowed choice, and near rivals come up most often.
 */
record OtherChoices(PolicyModel model, Decision decision, Node scores, Node best) {
  /** More of them make an update dearer, and teach less than further states do. */
  private static final int COUNT = 3;

  /** They are drawn at a higher temperature than choices are, to test what the policy rejects. */
  private static final double TEMPERATURE = 2;

  /** Added to a choice's score, it wins against any other, but not against a mask. */
  private static final double FORCE = 1e4;

  private static final double RULED_OUT = -1e30;

  /** Keeps the weights within float32. */
  private static final double LEAST_LOG = -80;

  /** Where no head has another choice, they equal the best ones. */
  List<Node> draw() {
    Choices choices = requireNonNull(decision.choices());
    int heads = decision.size();
    int width = decision.width();
    Node chosen = choices.indicate(best);
    Node lead =
        detach(sub(scores, pick(sumBlocks(mul(chosen, scores), heads), width, i -> i % heads)));
    Node logs =
        where(
            mul(choices.allowed(), not(chosen)),
            mul(min(lead, Nodes.ZERO), 1 / TEMPERATURE),
            constant(RULED_OUT));
    Node top = extreme(Op.MAX, logs);
    Node sums =
        cumsum(
            where(
                less(constant(RULED_OUT / 2), logs),
                exp(max(sub(logs, top), constant(LEAST_LOG))),
                Nodes.ZERO));
    Node total = slice(sums, width - 1, 1);

    // Systematic sampling: one draw, and evenly spaced points from it.
    int count = Math.min(COUNT, width - heads);
    Node offset = noise(new Uniform(), 1, "alternative to " + decision.name());
    List<Node> others = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      Node point = mul(total, mul(add(offset, constant(k)), 1.0 / count));
      Node entry = sum(less(sums, point));
      others.add(where(less(Nodes.ZERO, point), taking(entry), best));
    }

    return others;
  }

  /** The choices once one entry of the scores is taken. Under a budget other heads make way. */
  private Node taking(Node entry) {
    int heads = decision.size();
    if (requireNonNull(decision.choices()).budget() != null) {
      return model
          .heads(decision, scores, mul(equal(range(0, decision.width()), entry), FORCE))
          .choice();
    }
    Node choice = floor(mul(add(entry, constant(0.5)), 1.0 / heads));
    return where(equal(range(0, heads), sub(entry, mul(choice, heads))), choice, best);
  }
}
