package org.polgrad.policy;

import static org.polgrad.expr.Nodes.abs;
import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.clip;
import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.detach;
import static org.polgrad.expr.Nodes.div;
import static org.polgrad.expr.Nodes.max;
import static org.polgrad.expr.Nodes.mul;
import static org.polgrad.expr.Nodes.neg;
import static org.polgrad.expr.Nodes.pick;
import static org.polgrad.expr.Nodes.relu;
import static org.polgrad.expr.Nodes.square;
import static org.polgrad.expr.Nodes.sub;
import static org.polgrad.expr.Nodes.sum;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.polgrad.expr.Node;
import org.polgrad.expr.Nodes;
import org.polgrad.problem.Decision;
import org.polgrad.problem.FeasibleSet;
import org.polgrad.problem.Problem;

/** Takes a body's proposals into the feasible set: by a smooth map if asked, then by projection. */
final class FeasibilityLayer {
  /** A squashed score past this size has almost no gradient left. */
  private static final double SATURATION = 4;

  /** Proposals are cut at this many spreads, so that float32 keeps digits for the projection. */
  private static final double FARTHEST = 1e4;

  private final Problem problem;
  private final FeasibleSet set;
  private final Scale scale;
  private final List<Node> mapped;
  private final List<Node> saturations = new ArrayList<>();

  FeasibilityLayer(Problem problem, List<Node> proposals, Scale scale, boolean squash) {
    this.problem = problem;
    this.set = problem.feasible();
    this.scale = scale;
    this.mapped = squash ? squashed(proposals) : proposals;
  }

  private List<Node> squashed(List<Node> proposals) {
    List<Node> centres = problem.perDecision(constant(scale.centre()));
    List<Node> spreads = problem.perDecision(constant(scale.spread()));
    return set.overlay(
        proposals,
        (decision, proposal) -> {
          if ((decision.min() == null && decision.max() == null)
              || !Squash.fits(decision)
              || set.ties(decision)) {
            return proposal;
          }
          int i = problem.decisions().indexOf(decision);
          Node score = div(sub(proposal, centres.get(i)), spreads.get(i));
          saturations.add(
              decision.max() == null ? neg(score) : decision.min() == null ? score : abs(score));
          return Squash.apply(decision, score, centres.get(i), spreads.get(i));
        },
        (group, point) -> {
          if (!group.isShareable()) {
            return point;
          }
          Node scores =
              div(
                  sub(point, pick(constant(scale.centre()), group.variables())),
                  pick(constant(scale.spread()), group.variables()));
          saturations.add(abs(scores));
          return group.share(
              scores,
              max(
                  pick(constant(scale.centre()), group.variables()),
                  mul(pick(constant(scale.spread()), group.variables()), 0.1)));
        });
  }

  /**
   * See {@link PolicyModel#relaxed}. Takes the spreads by which each decision may stray for free.
   */
  PolicyModel.Relaxed relaxed(Node leak, Function<Decision, Node> margin) {
    List<Node> inside = set.projectSmoothly(mapped);
    List<Node> spreads = problem.perDecision(constant(scale.spread()));
    List<Node> results = new ArrayList<>();
    Node stray = sum(square(relu(sub(concat(saturations), constant(SATURATION)))));
    for (int i = 0; i < inside.size(); i++) {
      Node outside =
          inside.get(i) == mapped.get(i) ? Nodes.ZERO : sub(mapped.get(i), inside.get(i));
      results.add(
          leak.isAll(0) || outside.isAll(0)
              ? inside.get(i)
              : add(inside.get(i), mul(leak, sub(outside, detach(outside)))));
      Node distance = div(outside, spreads.get(i));
      Node free = margin.apply(problem.decisions().get(i));
      stray =
          add(
              stray,
              sum(
                  square(
                      free.isAll(0) || outside.isAll(0)
                          ? distance
                          : relu(sub(abs(distance), free)))));
    }
    return new PolicyModel.Relaxed(results, stray);
  }

  /** Feasible, and whole where they must be. */
  List<Node> settled(boolean cutFar) {
    Node reach = mul(constant(scale.spread()), FARTHEST);
    List<Node> lows = problem.perDecision(sub(constant(scale.centre()), reach));
    List<Node> highs = problem.perDecision(add(constant(scale.centre()), reach));
    return set.settle(
        IntStream.range(0, mapped.size())
            .mapToObj(
                i ->
                    cutFar && set.ties(problem.decisions().get(i))
                        ? clip(mapped.get(i), lows.get(i), highs.get(i))
                        : mapped.get(i))
            .toList());
  }
}
