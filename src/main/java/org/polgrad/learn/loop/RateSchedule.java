package org.polgrad.learn.loop;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;

import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.engine.Workspace;
import org.polgrad.learn.algorithm.Calibration;
import org.polgrad.learn.algorithm.Trainables;
import org.polgrad.learn.optimizer.Clipping;
import org.polgrad.learn.optimizer.GradientDescent;
import org.polgrad.learn.optimizer.OptimizerSpec;
import org.polgrad.learn.optimizer.Stepsize;
import org.polgrad.learn.optimizer.UpdateRule;
import org.polgrad.learn.optimizer.WeightUpdate;
import org.polgrad.model.policy.Parameter;
import org.polgrad.model.problem.Decision;

/**
 * How far the optimizer steps, with the defaults filled in.
 *
 * @param share of the usual rate, which is less for a run that goes on from others
 */
record RateSchedule(
    Trainables trainables, OptimizerSpec spec, boolean online, int updates, double share) {
  /**
   * A fresh optimizer takes full steps in every weight, so the rate rises over this many updates.
   */
  private static final int RAMP = 15;

  /** Gains that never fall must be small enough for a network to settle with. */
  private static final double ONLINE_RATE = 0.2;

  /** A falling rate halves after this share of the run. */
  private static final double DELAY = 0.05;

  /** After each divergence the run goes on with this share of its rate. */
  private static final double RETREAT_RATE = 0.4;

  /** A formula with a stated rate is stepped as a textbook would: nothing is scaled or ramped. */
  boolean inOwnUnits() {
    return trainables.model().isFormula() && spec.rate() != null;
  }

  WeightUpdate descent(
      Calibration calibration, Workspace workspace, int firstUpdate, int retreats) {
    Stepsize stepsize =
        spec.stepsize().withDefaultDelay(inOwnUnits() ? 1 : Math.max(1, DELAY * updates));
    boolean average = trainables.model().problem().horizon().isAverage();
    double costUnit = calibration.costUnit() * (average ? 1 : calibration.window().learning());
    UpdateRule rule =
        new UpdateRule(
            spec.optimizer(),
            stepsize,
            stepUnits(calibration),
            inOwnUnits() ? 1 : costUnit,
            Parameter.join(trainables.parameters(), Parameter::min),
            Parameter.join(trainables.parameters(), Parameter::max));
    double base = share * baseRate() * Math.pow(RETREAT_RATE, retreats);
    double ramp = inOwnUnits() ? 1 : Math.min(RAMP, 1 + updates / 10);
    IntToDoubleFunction rates =
        update ->
            base
                * Math.min(1, (update - firstUpdate + 1) / ramp)
                * stepsize.factor(update, updates);
    return new GradientDescent(rule, workspace.lower(rule.graph()), rates, this::shortening);
  }

  private double baseRate() {

    boolean exact =
        trainables.algorithm().fitsExamples()
            || trainables.scored().stream().allMatch(Decision::isCategorical);
    double own =
        Math.min(trainables.model().body().rateShare(exact), trainables.algorithm().rateLimit());
    double settling = online && !trainables.model().isFormula() ? ONLINE_RATE : 1;
    return Objects.requireNonNullElse(spec.rate(), spec.optimizer().defaultRate() * own * settling);
  }

  /** The value function learns at its own rate, whatever the policy's is. */
  private double[] stepUnits(Calibration calibration) {
    Node policy = inOwnUnits() ? Nodes.ONE : constant(calibration.stepUnits());
    int own = trainables.model().weightCount();
    int critic = trainables.parameterNodes().stream().mapToInt(Node::size).sum() - own;
    Node criticUnit =
        constant(
            spec.optimizer().defaultRate()
                * Math.min(1, trainables.algorithm().rateLimit())
                / baseRate());
    return (critic == 0 ? policy : concat(fill(policy, own), fill(criticUnit, critic))).values();
  }

  private double shortening(int update, double norm, double typical) {
    Double limit = spec.clip();
    if (limit != null) {
      return Clipping.limited(norm, limit);
    }
    double left =
        spec.stepsize().rule() == Stepsize.Rule.COSINE ? 1 - (double) update / updates : 1;
    // A run that goes on from others is the last part of one long run. A score function's long
    // gradients are mostly noise, though, and uncut they would undo those runs.
    double unexplored = trainables.scored().isEmpty() ? share : 1;
    return inOwnUnits() ? 1 : Clipping.adaptive(norm, typical, unexplored * left);
  }
}
