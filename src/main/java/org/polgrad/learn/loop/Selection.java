package org.polgrad.learn.loop;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.random.Use;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Workspace;
import org.polgrad.learn.recovery.Recovery;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scaling;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.PathSource;

/**
 * Keeps the best policy by validation. Near the optimum a small validation cannot tell them apart,
 * so the leader and the last policy meet again on a larger one.
 */
final class Selection {

  /** Each finalist is run for this share of the path-periods that training took. */
  private static final double FINAL_SHARE = 0.04;

  /** A policy, and its cost on validation. */
  record Candidate(int update, double cost, Scaling scaling, double[] weights) {}

  private final PolicyModel model;
  private @Nullable Candidate leader;
  private @Nullable Candidate last;

  private @Nullable Candidate reserve;
  private double firstSize = Double.POSITIVE_INFINITY;
  private final boolean keepsLast;

  Selection(PolicyModel model, boolean keepsLast) {
    this.model = model;
    this.keepsLast = keepsLast;
  }

  void save(TrainingState state) {
    if (leader != null) {
      state.put("leader.0", leader);
    }
    if (last != null) {
      state.put("last", last);
    }
    if (reserve != null) {
      state.put("reserve", reserve);
      state.put("reserve.size", firstSize);
    }
  }

  void restore(TrainingState state) {
    leader = state.has("leader.0") ? state.candidate("leader.0") : null;
    last = state.has("last") ? state.candidate("last") : null;
    reserve = state.has("reserve") ? state.candidate("reserve") : null;
    firstSize = reserve == null ? firstSize : state.get("reserve.size", 1)[0];
  }

  /** Takes the policy that the run began with, if its cost reads too low to compete. */
  void reserve(Candidate start, double objectiveSize) {
    reserve = start;
    firstSize = objectiveSize;
  }

  /** The objective's size under that policy. A runaway inflates the size that is measured later. */
  double firstSize() {
    return firstSize;
  }

  /** Against a policy that has run away, even such a cost decides. */
  void fallBack(double latest) {
    if (reserve != null
        && Recovery.Health.validated(latest, reserve.cost(), firstSize, 0).hasRunAway()
        && (leader == null || reserve.cost() < leader.cost())) {
      offer(reserve);
    }
  }

  Candidate leader() {
    return requireNonNull(leader);
  }

  /** Whether the candidate is the best so far. A tie goes to the later. */
  boolean offer(Candidate candidate) {
    if (!keepsLast && !Double.isFinite(candidate.cost())) {
      return false;
    }
    last = candidate;
    boolean best =
        keepsLast || leader == null || Double.compare(candidate.cost(), leader.cost()) <= 0;
    if (best) {
      leader = candidate;
    }
    return best;
  }

  boolean isEmpty() {
    return leader == null;
  }

  FrozenPolicy freeze(Candidate candidate) {
    return Freezer.freeze(model, candidate.scaling(), candidate.weights());
  }

  Candidate winner(Problem problem, Engine engine, int window, long steps, long seed) {
    // Recorded data has no more validation rows to offer.
    if (keepsLast || !PathSource.of(model.problem()).canRedraw()) {
      return leader();
    }
    Map<Integer, Candidate> finalists = new TreeMap<>(Comparator.reverseOrder());
    Stream.concat(Stream.of(leader()), Stream.ofNullable(last))
        .forEach(each -> finalists.put(each.update(), each));
    if (finalists.size() == 1) {
      return leader();
    }
    Candidate winner = null;
    CostSample least = null;
    for (Candidate each : finalists.values()) {
      try (Workspace workspace = engine.open(model.parameterNodes())) {
        workspace.setWeights(each.weights());
        Controller acting = model.acting(each.scaling());

        int size = (int) (FINAL_SHARE * steps);
        EvaluationPaths plan =
            PathSource.of(model.problem())
                .validation(Use.FINAL_SELECTION, acting, size, window, seed);

        CostSample costs = new Evaluator(problem, acting, plan, workspace).run().sample();
        // A later policy has learned from more paths than validation has, so luck must not unseat
        // it.
        if (Double.isFinite(costs.estimate())
            && (least == null || least.minus(1, costs).isBeyondLuck())) {
          winner = new Candidate(each.update(), costs.estimate(), each.scaling(), each.weights());
          least = costs;
        }
      }
    }
    return winner == null ? leader() : winner;
  }
}
