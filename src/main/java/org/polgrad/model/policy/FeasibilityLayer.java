package org.polgrad.model.policy;

import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.detach;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.relu;
import static org.polgrad.core.graph.Nodes.square;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.FeasibleSet;
import org.polgrad.model.problem.Problem;

/** Takes a body's proposals into the feasible set: by a smooth map if asked, then by projection. */
final class FeasibilityLayer {
  /** A squashed score past this size has almost no gradient left. */
  private static final double SATURATION = 4;

  /** Proposals are cut at this many spreads, so that float32 keeps digits for the projection. */
  private static final double FARTHEST = 1e4;

  private final Problem problem;
  private final FeasibleSet set;
  private final Node allCentres;
  private final Node allSpreads;
  private final List<Node> mapped;
  private final List<Node> saturations = new ArrayList<>();

  FeasibilityLayer(
      Problem problem,
      FeasibleSet set,
      List<Node> proposals,
      Scale scale,
      Node sizes,
      boolean squash) {
    this.problem = problem;
    this.set = set;
    this.allCentres = mul(constant(scale.centre()), sizes);
    this.allSpreads = mul(constant(scale.spread()), sizes);
    this.mapped = squash ? squashed(proposals) : proposals;
  }

  private List<Node> squashed(List<Node> proposals) {
    List<Node> centres = problem.perDecision(allCentres);
    List<Node> spreads = problem.perDecision(allSpreads);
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
          Node centre = pick(allCentres, group.variables());
          Node spread = pick(allSpreads, group.variables());
          Node scores = div(sub(point, centre), spread);
          saturations.add(abs(scores));
          return group.share(scores, max(centre, mul(spread, 0.1)));
        });
  }

  /**
   * See {@link PolicyModel#relaxed}. Takes the spreads by which each decision may lie outside
   * unpunished.
   */
  PolicyModel.Relaxed relaxed(Node leak, Function<Decision, Node> margin) {
    List<Node> inside = set.projectSmoothly(mapped);
    List<Node> spreads = problem.perDecision(allSpreads);
    List<Node> results = new ArrayList<>();
    Node infeasibility = sum(square(relu(sub(concat(saturations), constant(SATURATION)))));
    for (int i = 0; i < inside.size(); i++) {
      Node outside =
          inside.get(i) == mapped.get(i) ? Nodes.ZERO : sub(mapped.get(i), inside.get(i));
      results.add(
          leak.isAll(0) || outside.isAll(0)
              ? inside.get(i)
              : add(inside.get(i), mul(leak, sub(outside, detach(outside)))));
      Node distance = div(outside, spreads.get(i));
      Node free = margin.apply(problem.decisions().get(i));
      boolean margined = !free.isAll(0) && !outside.isAll(0);
      Node excess = margined ? relu(sub(abs(distance), free)) : distance;
      infeasibility = add(infeasibility, sum(square(excess)));
    }
    return new PolicyModel.Relaxed(results, infeasibility);
  }

  /** Feasible, and whole where they must be. */
  List<Node> settled(boolean cutFar) {
    Node reach = mul(allSpreads, FARTHEST);
    List<Node> lows = problem.perDecision(sub(allCentres, reach));
    List<Node> highs = problem.perDecision(add(allCentres, reach));
    List<Node> near = new ArrayList<>();
    for (int i = 0; i < mapped.size(); i++) {
      boolean cut = cutFar && set.ties(problem.decisions().get(i));
      near.add(cut ? clip(mapped.get(i), lows.get(i), highs.get(i)) : mapped.get(i));
    }
    return set.settle(near);
  }
}
