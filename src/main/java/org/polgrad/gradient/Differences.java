package org.polgrad.gradient;

import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.fill;
import static org.polgrad.expr.Nodes.mul;

import java.util.Arrays;
import java.util.List;
import org.polgrad.random.KeyedRandom;

/**
 * Finite differences along each weight, and Spall's simultaneous perturbation (SPSA) of all of them
 * by ±1.
 */
final class Differences extends Measuring {
  /**
   * The first perturbation, in unit steps, and the share of it that is left at the end. A fixed one
   * lies half way.
   */
  private static final double FORMULA_SIZE = 1;

  private static final double NETWORK_SIZE = 0.02;
  private static final double LAST_SHARE = 0.1;

  /**
   * On a plateau the perturbation widens by this factor, until it finds a slope. Past a limit it
   * starts over.
   */
  private static final double WIDENING = 1.5;

  private static final double WIDEST = 20;
  private static final double BASELINE_WEIGHT = 0.2;

  private final boolean simultaneous;
  private final Tuning.Scheme scheme;
  private final double[] sizes;
  private final double[] widening = {1};

  /**
   * The running mean of earlier measurements. A lone measurement is compared with it, which adds no
   * bias.
   */
  private final double[] baseline = {Double.NaN};

  Differences(Setup setup, boolean simultaneous) {
    super(setup);
    this.simultaneous = simultaneous;
    this.scheme = setup.tuning().scheme();
    double[] stated = setup.tuning().perturbation();
    this.sizes =
        fill(
                stated.length > 0
                    ? constant(stated)
                    : mul(
                        constant(setup.calibration().stepUnits()),
                        (setup.model().isFormula() ? FORMULA_SIZE : NETWORK_SIZE)
                            * (setup.tuning().fixedGains() ? Math.sqrt(LAST_SHARE) : 1)),
                min.length)
            .values();
  }

  @Override
  double[] gradient(double[] weights, KeyedRandom random, int update, double progress) {
    double scale = widening[0] * (setup.tuning().fixedGains() ? 1 : Math.pow(LAST_SHARE, progress));
    double[] gradient = new double[weights.length];
    double centre = scheme == Tuning.Scheme.ONE_SIDED ? cost(weights) : baseline[0];
    int chosen = random.nextInt(weights.length);
    int directions = simultaneous || scheme == Tuning.Scheme.COORDINATE ? 1 : weights.length;
    for (int direction = 0; direction < directions; direction++) {
      double[] step = new double[weights.length];
      for (int i = 0; i < step.length; i++) {
        if (simultaneous || i == (scheme == Tuning.Scheme.COORDINATE ? chosen : direction)) {
          step[i] = (random.nextBoolean() ? scale : -scale) * sizes[i];
        }
      }
      addSlope(gradient, weights, step, centre);
    }
    // One coordinate stands for all.
    if (scheme == Tuning.Scheme.COORDINATE) {
      gradient[chosen] *= weights.length;
    }
    if (setup.tuning().perturbation().length == 0 && setup.model().isFormula()) {
      boolean flat = Arrays.stream(gradient).allMatch(slope -> slope == 0);
      widening[0] =
          !flat
              ? Math.max(1, widening[0] / WIDENING)
              : widening[0] > WIDEST ? 1 : widening[0] * WIDENING;
    }
    return gradient;
  }

  private void addSlope(double[] gradient, double[] weights, double[] step, double centre) {
    boolean twoSided = scheme == Tuning.Scheme.TWO_SIDED || scheme == Tuning.Scheme.COORDINATE;
    double[] ahead = moved(weights, step, 1);
    double[] behind = twoSided ? moved(weights, step, -1) : weights;
    double there = cost(ahead);
    double change = there - (twoSided ? cost(behind) : Double.isNaN(centre) ? there : centre);
    if (Double.isFinite(there)) {
      baseline[0] =
          Double.isNaN(baseline[0]) ? there : baseline[0] + BASELINE_WEIGHT * (there - baseline[0]);
    }
    double[] opposite = moved(weights, step, -1);
    for (int i = 0; i < gradient.length; i++) {
      // A bound may shorten a step. A lone measurement divides by half of the span, whichever side
      // it took.
      double run =
          scheme == Tuning.Scheme.ONE_MEASUREMENT
              ? (ahead[i] - opposite[i]) / 2
              : ahead[i] - behind[i];
      gradient[i] += run == 0 ? 0 : change / run;
    }
  }

  private double[] moved(double[] weights, double[] step, int sign) {
    double[] point = new double[weights.length];
    Arrays.setAll(point, i -> Math.max(min[i], Math.min(max[i], weights[i] + sign * step[i])));
    return point;
  }

  @Override
  List<double[]> notes() {
    return List.of(widening, baseline);
  }
}
