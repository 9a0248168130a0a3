package org.polgrad.learn.propose;

import org.polgrad.learn.algorithm.Algorithm;
import org.polgrad.learn.calibrate.Findings;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.ClosedLoop;

/**
 * One way to train on a problem: a form of policy, its settings, and the units that it starts from.
 */
public record Recipe(String name, PolicyModel model, TrainingSpec spec, Findings scales) {
  public static final String DEFAULT = "default";

  Recipe named(String other) {
    return new Recipe(other, model, spec, scales);
  }

  Recipe with(PolicyModel other) {
    return new Recipe(name, other, spec, scales);
  }

  public Recipe with(TrainingSpec other) {
    return new Recipe(name, model, other, scales);
  }

  public Recipe on(Problem other) {
    return with(model.on(other));
  }

  public Algorithm algorithm() {
    return spec.estimator().choose(model, scales.jumps()).algorithm();
  }

  /** The operations of one path-period of its training. */
  double workPerStep() {
    return ClosedLoop.work(model.problem(), model.untrained()) * algorithm().passes();
  }
}
