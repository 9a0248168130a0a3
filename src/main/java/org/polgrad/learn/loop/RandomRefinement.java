package org.polgrad.learn.loop;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;

import java.util.Arrays;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.random.Use;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.policy.Parameter;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.simulate.evaluate.Evaluator;

/**
 * On recorded data a threshold's cost is rugged, and differences find only the bottom of its
 * smoothed form. This tries random points around that on the training rows themselves.
 */
final class RandomRefinement {
  /** These two keep it to about a second. */
  private static final int MOST_TRIALS = 600;

  private static final int MOST_PERIODS = 4_000_000;

  /** The trials reach from so many unit steps down to so many. */
  private static final double FURTHEST = 3;

  private static final double NEAREST = 0.05;

  private RandomRefinement() {}

  static Selection.Candidate of(
      Selection.Candidate found, CalibratedPhase phase, PolicyModel model, long seed) {
    Evaluator ranker = requireNonNull(phase.ranker);
    KeyedRandom random = new KeyedRandom(Use.REFINEMENT.key(seed));
    double[] units = fill(constant(phase.calibration.stepUnits()), model.weightCount()).values();
    Node min = constant(Parameter.join(model.body().parameters(), Parameter::min));
    Node max = constant(Parameter.join(model.body().parameters(), Parameter::max));
    int trials =
        Math.min(MOST_TRIALS, MOST_PERIODS / model.problem().data().end(Dataset.Part.TRAINING));
    Selection.Candidate best = found;
    for (int trial = 0; trial < trials; trial++) {
      double reach = FURTHEST * Math.pow(NEAREST / FURTHEST, random.nextOpen());
      double[] step =
          Arrays.stream(units).map(unit -> reach * unit * (2 * random.nextOpen() - 1)).toArray();
      double[] weights = clip(add(constant(best.weights()), constant(step)), min, max).values();
      phase.workspace.setWeights(weights);
      double cost = ranker.run().sample().estimate();
      if (cost < best.cost()) {
        best = new Selection.Candidate(found.update(), cost, found.scaling(), weights);
      }
    }
    return best;
  }
}
