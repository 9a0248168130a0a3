package org.polgrad.learn.loop;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.random.Use;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Workspace;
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
 * Keeps the best policies by validation. Near the optimum a small validation cannot tell them
 * apart, so the leaders and the last policy meet again on a larger one.
 */
final class Selection {
  /** The best three on a small validation nearly always hold the true best. */
  private static final int LEADERS = 3;

  /** Each finalist is run for this share of the path-periods that training took. */
  private static final double FINAL_SHARE = 0.04;

  /** A policy, and its cost on validation. */
  record Candidate(int update, double cost, Scaling scaling, double[] weights) {}

  private final PolicyModel model;
  private final List<Candidate> leaders = new ArrayList<>();
  private @Nullable Candidate last;

  private final boolean keepsLast;

  Selection(PolicyModel model, boolean keepsLast) {
    this.model = model;
    this.keepsLast = keepsLast;
  }

  void save(TrainingState state) {
    for (int i = 0; i < leaders.size(); i++) {
      state.put("leader." + i, leaders.get(i));
    }
    if (last != null) {
      state.put("last", last);
    }
  }

  void restore(TrainingState state) {
    while (state.has("leader." + leaders.size())) {
      leaders.add(state.candidate("leader." + leaders.size()));
    }
    last = state.has("last") ? state.candidate("last") : null;
  }

  Candidate leader() {
    return leaders.get(0);
  }

  /** Whether the candidate is the best so far. A tie goes to the later. */
  boolean offer(Candidate candidate) {
    if (keepsLast) {
      leaders.clear();
    } else if (!Double.isFinite(candidate.cost())) {
      return false;
    }
    last = candidate;
    leaders.add(0, candidate);
    leaders.sort(Comparator.comparingDouble(Candidate::cost));
    if (leaders.size() > LEADERS) {
      leaders.remove(LEADERS);
    }
    return leaders.get(0).update() == candidate.update();
  }

  boolean isEmpty() {
    return leaders.isEmpty();
  }

  FrozenPolicy freeze(Candidate candidate) {
    return Freezer.freeze(model, candidate.scaling(), candidate.weights());
  }

  Candidate winner(Problem problem, Engine engine, int window, long steps, long seed) {
    // Recorded data has no more validation rows to offer.
    if (keepsLast || !PathSource.of(model.problem()).canRedraw()) {
      return leaders.get(0);
    }
    Map<Integer, Candidate> finalists = new TreeMap<>(Comparator.reverseOrder());
    Stream.concat(leaders.stream().limit(1), Stream.ofNullable(last))
        .forEach(each -> finalists.put(each.update(), each));
    if (finalists.size() == 1) {
      return leaders.get(0);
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
        if (Double.isFinite(costs.estimate()) && (least == null || saves(least.minus(1, costs)))) {
          winner = new Candidate(each.update(), costs.estimate(), each.scaling(), each.weights());
          least = costs;
        }
      }
    }
    return winner == null ? leaders.get(0) : winner;
  }

  /** A later policy has learned from more paths than validation has, so luck must not unseat it. */
  private static boolean saves(CostSample saving) {
    return saving.isBeyondLuck();
  }
}
