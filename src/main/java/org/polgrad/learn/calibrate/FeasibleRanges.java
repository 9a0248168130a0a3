package org.polgrad.learn.calibrate;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.atMost;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.sub;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.polgrad.core.distribution.Uniform;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.policy.Squash;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.probe.ProbeRollouts;
import org.polgrad.simulate.probe.Trace;

/**
 * Takes a decision's units from the range that its bounds leave it in the states that paths visit.
 */
final class FeasibleRanges {
  /**
   * Bounds are only a formality if decisions anywhere between them make costs this many times as
   * large as the best constant's.
   */
  private static final double FORMALITY = 30;

  /** Decisions that fill a range evenly lie within so many deviations of their mean. */
  private static final double REACH = 2;

  /** They are one, too, if constraints leave every element less than this share of its range. */
  private static final double REACHED = 0.25;

  private record Probes(Node min, Node max, Node taken) {}

  private FeasibleRanges() {}

  /**
   * Centres each such decision in its range, with half of that as its spread, and returns them.
   *
   * @param scale the units that constant decisions gave, which the others keep
   * @param best a trace of the best constant decisions
   */
  static List<Decision> span(
      Problem problem, Scale scale, Trace best, Workspace workspace, long key) {
    return span(problem, problem.decisions(), scale, best, workspace, key);
  }

  private static List<Decision> span(
      Problem problem,
      List<Decision> open,
      Scale scale,
      Trace best,
      Workspace workspace,
      long key) {
    Map<Decision, Probes> bounds = new LinkedHashMap<>();
    List<Node> proposals = problem.perDecision(constant(scale.centre()));
    for (int i = 0; i < proposals.size(); i++) {
      Decision each = problem.decisions().get(i);
      Node min = each.min();
      Node max = each.max();
      if (min != null
          && max != null
          && each.size() > 0
          && Squash.fits(each)
          && open.contains(each)) {
        bounds.put(each, new Probes(fill(min, each.size()), fill(max, each.size()), each.input()));
        proposals.set(
            i,
            add(
                min,
                mul(sub(max, min), noise(new Uniform(), each.size(), "share of " + each.name()))));
      }
    }
    // A panel's units follow each series' size.
    if (bounds.isEmpty() || problem.sizes() != null) {
      return List.of();
    }
    Controller anywhere = ProbeRollouts.noisyDecisions(problem, concat(proposals), Nodes.ZERO);
    List<Node> probes =
        bounds.values().stream()
            .flatMap(each -> Stream.of(each.min(), each.max(), each.taken()))
            .distinct()
            .toList();
    Trace trace =
        new ProbeRollouts(problem, clock -> anywhere, probes, workspace, key).run(best.periods());

    List<Decision> reached =
        bounds.entrySet().stream()
            .filter(each -> !isOutOfReach(problem, each.getKey(), each.getValue(), trace))
            .map(Map.Entry::getKey)
            .toList();
    // Proposals that large have crowded the other decisions out of their rows.
    if (reached.size() < bounds.size()) {
      return span(problem, reached, scale, best, workspace, key);
    }
    // A bound that moves with the state closes in by itself when decisions are too large.
    if (best.magnitude() > 0 && !(trace.magnitude() < FORMALITY * best.magnitude())) {
      bounds
          .keySet()
          .removeIf(
              each ->
                  requireNonNull(each.min()).isConstant()
                      && requireNonNull(each.max()).isConstant());
    }
    int at = 0;
    for (Decision decision : problem.decisions()) {
      Probes own = bounds.get(decision);
      if (own != null) {
        centre(scale, at, own, trace, problem.feasible().ties(decision));
      }
      at += decision.width();
    }
    return List.copyOf(bounds.keySet());
  }

  private static boolean isOutOfReach(
      Problem problem, Decision decision, Probes probes, Trace trace) {
    Node range = sub(probes.max(), probes.min());
    Node used = mul(constant(trace.scale(probes.taken()).spread()), 2 * REACH);
    return problem.feasible().ties(decision)
        && range.isConstant()
        && atMost(used, mul(range, REACHED)).isAll(1);
  }

  /** Constraints may leave a tied decision only a part of the range between its bounds. */
  private static void centre(Scale scale, int at, Probes probes, Trace trace, boolean tied) {
    double[] min = trace.scale(probes.min()).centre();
    double[] max = trace.scale(probes.max()).centre();
    Scale taken = trace.scale(probes.taken());
    for (int i = 0; i < min.length; i++) {
      double reach = tied ? REACH * taken.spread()[i] : Double.POSITIVE_INFINITY;
      double low = Math.max(min[i], taken.centre()[i] - reach);
      double half = (Math.min(max[i], taken.centre()[i] + reach) - low) / 2;
      if (half > 0) {
        scale.spread()[at + i] = half;
        scale.centre()[at + i] = low + half;
      }
    }
  }
}
