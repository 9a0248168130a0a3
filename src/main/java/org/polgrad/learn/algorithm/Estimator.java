package org.polgrad.learn.algorithm;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.polgrad.learn.optimizer.WeightUpdate;
import org.polgrad.model.problem.Problem;

/** Simulates one update's paths. A gradient method leaves its estimate in the workspace. */
public interface Estimator {
  /**
   * Runs at the workspace's weights.
   *
   * @param key seeds this update's paths
   * @param number counts this estimator's calls from 0
   * @param progress the share of training that is done
   * @return the mean cost of the training windows, per period if the objective is an average
   */
  double estimate(long key, int number, double progress);

  /** What changes the weights after each estimate. */
  default WeightUpdate update(Supplier<WeightUpdate> gradientDescent) {
    return gradientDescent.get();
  }

  /**
   * The problem with paths that start where those of the last estimate ended, if these go on from
   * one estimate to the next.
   */
  default Optional<Problem> warmedUp() {
    return Optional.empty();
  }

  /** The path-periods that one estimate simulates. */
  long steps();

  /** Why the last estimate was not finite, if a value is to blame. */
  Optional<String> fault();

  /**
   * The live arrays that it keeps from one estimate to the next. Saving and refilling them resumes
   * it.
   */
  List<double[]> memory();
}
