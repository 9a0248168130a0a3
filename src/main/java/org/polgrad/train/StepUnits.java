package org.polgrad.train;

import java.util.List;
import org.polgrad.engine.Workspace;
import org.polgrad.policy.Parameter;

/**
 * Finds a unit step for each of a formula's parameters: the change that begins to matter to the
 * cost or, from a poor start, a good part of the way to a better value.
 */
final class StepUnits {
  /** With more weights than this, those of one parameter share a search. */
  private static final int MOST_SINGLE_WEIGHTS = 16;

  private static final int MOST_DOUBLINGS = 30;

  private final Survey survey;
  private final Workspace workspace;
  private final double[] weights;
  private final Trace base;

  StepUnits(Survey survey, Workspace workspace, double[] weights, int periods) {
    this.survey = survey;
    this.workspace = workspace;
    this.weights = weights;
    this.base = survey.run(periods);
  }

  double[] of(List<Parameter> parameters) {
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
    double felt =
        Sensitivity.of(
            change ->
                Math.max(
                    shifted(from, count, change).effect(base),
                    shifted(from, count, -change).effect(base)),
            base.dispersion() / 2);
    double unit = felt;
    for (int sign : Double.isNaN(felt) ? new int[0] : new int[] {1, -1}) {
      double best = base.total();
      for (int doubling = 0; doubling < MOST_DOUBLINGS; doubling++) {
        double distance = Math.scalb(felt, doubling);
        double total = shifted(from, count, sign * distance).total();
        if (!(total < best)) {
          break;
        }
        best = total;
        unit = Math.max(unit, distance / 2);
      }
    }
    return unit;
  }

  private Trace shifted(int from, int count, double change) {
    double[] shifted = weights.clone();
    for (int i = from; i < from + count; i++) {
      shifted[i] += change;
    }
    workspace.setWeights(shifted);
    return survey.run(base.periods());
  }
}
