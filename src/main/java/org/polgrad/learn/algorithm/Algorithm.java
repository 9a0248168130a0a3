package org.polgrad.learn.algorithm;

import java.util.Optional;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.Window;

/**
 * A way to fit a policy's weights, with its options read. The defaults are those of a
 * score-function gradient with no critic.
 */
public interface Algorithm {

  /** Enough for the shipped problems to settle. A formula has few parameters, and needs fewer. */
  int USUAL_UPDATES = 2000;

  int FORMULA_UPDATES = 600;

  double GRADIENT_PASSES = 3.5;

  /** Why it cannot train this policy on its problem, if it cannot. */
  default Optional<String> obstacle(PolicyModel model) {
    return Optional.empty();
  }

  /** The obstacle for one that judges a decision by what follows it alone. */
  static Optional<String> riskObstacle(String name, PolicyModel model) {
    return Optional.of(model.problem().objective().risk())
        .filter(risk -> !risk.isAdditive())
        .map(risk -> name + " does not see a path's whole total, which a risk needs");
  }

  /** Whether the gradient flows back from the cost through this decision's value. */
  default boolean differentiates(Decision decision) {
    return false;
  }

  /** Whether it only measures costs. */
  default boolean isDerivativeFree() {
    return false;
  }

  /** Whether it fits a teacher's decisions, and never meets the cost. */
  default boolean fitsExamples() {
    return false;
  }

  /** Whether an optimizer takes its steps. A search names the next weights itself. */
  default boolean usesOptimizer() {
    return true;
  }

  default boolean hasCritic() {
    return false;
  }

  /** Whether it compares choices in the model, and so needs no probability of what was chosen. */
  default boolean comparesChoices() {
    return false;
  }

  /** Whether its value is that of the costs less their running mean. */
  default boolean centresCosts(Problem problem) {
    return problem.horizon().isAverage();
  }

  /** The most that its policy and its value function bear, as a multiple of the usual rate. */
  default double rateLimit() {
    return Double.POSITIVE_INFINITY;
  }

  /** How many of its updates stand for an ordinary one. Its batch is that much smaller. */
  default int pace() {
    return 1;
  }

  /** The forward passes that one path-period of it costs. */
  default double passes() {
    return isDerivativeFree() ? 1 : GRADIENT_PASSES;
  }

  /** The windows that one update runs, one after another if online; 0 if it cannot run online. */
  default int windowsPerUpdate(int weights) {
    return 1;
  }

  default int defaultUpdates(boolean formula, int usual) {
    return pace() * usual;
  }

  /** Whether it may train on part of a finite horizon, so that {@code window} has a say there. */
  default boolean cutsFiniteHorizons() {
    return true;
  }

  Window window(WindowChoice windows);

  /** The state at which its cycles end, if it has cycles. */
  default double[] recurrentState(WindowChoice windows) {
    return new double[0];
  }

  Estimator estimator(EstimatorContext context);
}
