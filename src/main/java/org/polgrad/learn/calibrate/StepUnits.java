package org.polgrad.learn.calibrate;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.polgrad.engine.Workspace;
import org.polgrad.learn.algorithm.Trainables;
import org.polgrad.model.policy.Parameter;
import org.polgrad.simulate.probe.PolicyProbe;
import org.polgrad.simulate.probe.ProbeRollouts;
import org.polgrad.simulate.probe.Trace;

/**
 * Finds a unit step for each of a formula's parameters: the change that begins to matter to the
 * cost or, from a poor start, a good part of the way to a better value.
 */
final class StepUnits {
  /** With more weights than this, those of one parameter share a search. */
  private static final int MOST_SINGLE_WEIGHTS = 16;

  private static final int MOST_DOUBLINGS = 30;

  /**
   * The change that matters, in dispersions of a period's cost: to each period, and to their mean.
   */
  private static final double FELT = 0.5;

  private static final double FELT_IN_MEAN = 0.05;

  /** A change in the mean by this share of itself matters too. */
  private static final double SHARE_OF_MEAN = 0.03;

  private final ProbeRollouts rollouts;
  private final Workspace workspace;
  private final double[] weights;
  private final Trace base;

  /**
   * Any change in a threshold puts paths out of step and so changes every period's cost. There only
   * the change in the mean says how much it matters.
   */
  private final boolean byMean;

  private StepUnits(
      ProbeRollouts rollouts, Workspace workspace, double[] weights, int periods, boolean byMean) {
    this.byMean = byMean;
    this.rollouts = rollouts;
    this.workspace = workspace;
    this.weights = weights;
    this.base = rollouts.run(periods);
  }

  /** One size for all, unless it is a formula. Takes the periods in which the state is stable. */
  static double[] of(
      Trainables trainables, PolicyProbe probe, Workspace workspace, int stable, boolean explodes) {
    if (!trainables.model().isFormula() || !trainables.algorithm().usesOptimizer()) {
      return new double[] {1};
    }
    boolean byMean = trainables.algorithm().isDerivativeFree();
    int periods =
        byMean && !explodes ? ProbeRollouts.USUAL_PERIODS : Math.min(stable, 4 * probe.leastTail());
    return new StepUnits(probe.rollouts, workspace, workspace.weights(), periods, byMean)
        .of(trainables.model().body().parameters());
  }

  private double[] of(List<Parameter> parameters) {
    double[] units = new double[weights.length];
    int at = 0;
    for (Parameter parameter : parameters) {
      int size = parameter.node().size();
      int block = weights.length <= MOST_SINGLE_WEIGHTS ? 1 : size;
      for (int i = 0; i < size; i += block) {
        double found = unit(at + i, block);
        for (int j = i; j < i + block; j++) {
          double range = parameter.max()[j] - parameter.min()[j];
          double unit =
              Double.isNaN(found)
                  ? Math.max(1, Math.abs(weights[at + j]))
                  : Math.max(found, Math.abs(weights[at + j]) / 10);
          units[at + j] = range > 0 ? Math.min(unit, range / 2) : unit;
        }
      }
      at += size;
    }
    workspace.setWeights(weights);
    return units;
  }

  private double unit(int from, int count) {
    DoubleUnaryOperator effect = change -> effect(shifted(from, count, change));
    double felt =
        Sensitivity.of(
            size -> Math.max(effect.applyAsDouble(size), effect.applyAsDouble(-size)), target());
    double unit = felt;
    for (int sign : Double.isNaN(felt) ? new int[0] : new int[] {1, -1}) {
      double best = base.total();
      for (int doubling = 0; doubling < MOST_DOUBLINGS; doubling++) {
        double distance =
            Math.scalb(Math.max(felt, byMean ? Math.abs(weights[from]) / 10 : 0), doubling);
        double total = shifted(from, count, sign * distance).total();
        // A threshold's cost is a staircase, so a tie does not end the search.
        if (!(total < best || (byMean && total == best))) {
          break;
        }
        unit = total < best ? Math.max(unit, distance / 2) : unit;
        best = total;
      }
    }
    return unit;
  }

  /** A rule that does nothing has no cost to measure against; then any effect counts. */
  private double target() {
    if (!byMean) {
      return FELT * base.dispersion();
    }
    double target =
        Math.min(
            FELT_IN_MEAN * base.dispersion(),
            Math.max(
                SHARE_OF_MEAN * Math.abs(base.total()) / base.periods(),
                FELT_IN_MEAN * base.dispersion() / 10));
    return Math.max(target, Double.MIN_NORMAL);
  }

  private double effect(Trace trace) {
    return byMean ? Math.abs(trace.total() - base.total()) / base.periods() : trace.effect(base);
  }

  private Trace shifted(int from, int count, double change) {
    double[] shifted = weights.clone();
    for (int i = from; i < from + count; i++) {
      shifted[i] += change;
    }
    workspace.setWeights(shifted);
    return rollouts.run(base.periods());
  }
}
