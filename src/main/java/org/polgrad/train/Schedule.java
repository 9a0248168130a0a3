package org.polgrad.train;

import java.util.Objects;
import org.polgrad.gradient.Learner;
import org.polgrad.gradient.Method;
import org.polgrad.optimizer.Clipping;
import org.polgrad.optimizer.Optimizer;
import org.polgrad.optimizer.Stepsize;
import org.polgrad.policy.PolicyModel;
import org.polgrad.policy.PolicySpec;
import org.polgrad.policy.Scaling;
import org.polgrad.random.Purpose;
import org.polgrad.simulation.Rows;
import org.polgrad.simulation.Window;
import org.polgrad.support.BadInputException;

/**
 * A run's settings with their defaults filled in: how long it is, how far it steps, and which draws
 * it meets.
 */
final class Schedule {
  private static final int NETWORK_UPDATES = 2000;
  private static final int FORMULA_UPDATES = 600;
  private static final int SEARCH_UPDATES = 60;
  private static final int MOST_ONLINE_UPDATES = 10_000_000;
  private static final int VALIDATIONS = 20;
  private static final int VALIDATIONS_ON_DATA = 100;

  /**
   * A fresh optimizer takes full steps in every weight, so the rate rises over this many updates.
   */
  private static final int RAMP = 15;

  /** A formula's few parameters are measured in units that matter, and bear longer steps. */
  private static final double FORMULA_RATE = 5;

  /** Score-function gradients are noisier, and a head that saturates early stops exploring. */
  private static final double SCORE_RATE = 0.3;

  /** Gains that never fall must be small enough for a network to settle with. */
  private static final double ONLINE_RATE = 0.2;

  /** A falling rate halves after this share of the run. */
  private static final double DELAY = 0.05;

  private static final int STEPS_PER_UPDATE = 6144;
  private static final int LONG_WINDOW = 128;
  private static final int LEAST_PATHS = 128;
  private static final int MOST_PATHS = 2048;
  private static final int EXAMPLES_PER_UPDATE = 512;

  final TrainingSpec spec;
  final int updates;
  final Optimizer optimizer;
  final Stepsize stepsize;
  final double baseRate;

  /** A formula with a stated rate is stepped as a textbook would: nothing is scaled or ramped. */
  final boolean ownUnits;

  private final Method method;
  private final boolean onData;

  Schedule(Learner learner, TrainingSpec spec) {
    PolicyModel model = learner.model();
    this.spec = spec;
    method = learner.route().method();
    onData = model.problem().data() != null;
    updates =
        spec.online()
            ? onlineUpdates(learner)
            : Objects.requireNonNullElse(spec.updates(), defaultUpdates(learner));
    ownUnits = method.isSearch() || (model.isFormula() && spec.rate() != null);
    // A search's gradient is the way back from its next point, so one plain step of size 1 lands
    // there.
    optimizer = method.isSearch() ? Optimizer.SGD : spec.optimizer();
    stepsize =
        method.isSearch()
            ? Stepsize.of(Stepsize.Rule.CONSTANT)
            : spec.stepsize().withDefaultDelay(ownUnits ? 1 : Math.max(1, DELAY * updates));
    baseRate =
        method.isSearch()
            ? 1
            : Objects.requireNonNullElse(
                spec.rate(),
                optimizer.defaultRate()
                    * rateFactor(learner)
                    * (spec.online() && !model.isFormula() ? ONLINE_RATE : 1));
  }

  private int defaultUpdates(Learner learner) {
    if (method == Method.FIBONACCI || method == Method.KNOWLEDGE_GRADIENT) {
      return SEARCH_UPDATES;
    }
    return learner.model().isFormula()
            && (spec.online() || method == Method.MONTE_CARLO || learner.route().scored().isEmpty())
        ? FORMULA_UPDATES
        : NETWORK_UPDATES;
  }

  /** With data, an online run goes once through the file. */
  private int onlineUpdates(Learner learner) {
    PolicyModel model = learner.model();
    long periods =
        (long) WindowChoice.onlinePeriods(method, spec)
            * spec.tuning().measurements(method, model.weightCount());
    int most =
        (int)
            Math.min(
                MOST_ONLINE_UPDATES,
                (onData
                        ? Rows.whole(model.problem(), model.acting(Scaling.none(model))).count()
                        : 1 << 24)
                    / periods);
    int wanted =
        Objects.requireNonNullElse(
            spec.updates(), onData ? most : Math.min(most, defaultUpdates(learner)));
    if (wanted > most || wanted == 0) {
      throw new BadInputException(
          spec.place(),
          "an online run needs from 1 to "
              + most
              + " updates of "
              + periods
              + " periods, as "
              + (onData ? "the data allows" : "its clock allows")
              + ", not "
              + wanted,
          "Maybe change 'updates' or 'window'.");
    }
    return wanted;
  }

  /**
   * A step in every weight moves a wide layer's output further, so wide networks take shorter ones.
   */
  private double rateFactor(Learner learner) {
    PolicySpec policy = learner.model().spec();
    return switch (policy.type()) {
      case FORMULA, TABLE -> FORMULA_RATE;
      case MLP, SHARED ->
          Math.min(1, 32.0 / policy.hidden().stream().mapToInt(width -> width).max().orElse(1))
              * (method == Method.IMITATE || learner.route().scored().isEmpty() ? 1 : SCORE_RATE);
      case LINEAR, BLOCK -> 1;
    };
  }

  /** Whether the first calibration holds for the whole run. */
  boolean calibratesOnce() {
    return ownUnits || spec.online() || method == Method.IMITATE;
  }

  /** Whether the last policy is the result, whatever validation says. */
  boolean keepsLast() {
    return spec.online() || method == Method.IMITATE;
  }

  /**
   * Whether policies are ranked on the training rows. A search over a few parameters has no
   * overfitting to stop short of, and its path says nothing of other rows.
   */
  boolean ranksOnTraining(PolicyModel model) {
    return onData && method.isDerivativeFree() && model.isFormula();
  }

  boolean validatesAt(int update) {
    int count =
        onData || spec.online()
            ? VALIDATIONS_ON_DATA
            : updates < 1000 ? VALIDATIONS / 2 : VALIDATIONS;
    return update == updates || update % Math.max(1, updates / count) == 0;
  }

  /** The part of the rate that is known in advance. */
  double rate(int update, int firstOfStage) {
    double ramp =
        ownUnits
            ? 1
            : Math.min(1, (update - firstOfStage + 1.0) / Math.min(RAMP, 1 + updates / 10));
    return baseRate * ramp * stepsize.factor(update, updates);
  }

  /** What a gradient of this norm is multiplied by. */
  double shortening(double norm, double typical) {
    Double limit = spec.clip();
    return limit != null && !method.isSearch()
        ? Clipping.limited(norm, limit)
        : ownUnits ? 1 : Clipping.adaptive(norm, typical);
  }

  /** Whole tiles, two at least. A long window has enough periods to make up for fewer paths. */
  int paths(Window window) {
    Integer stated = spec.batch() != null ? spec.batch() : spec.sample();
    if (stated != null) {
      return stated;
    }
    if (spec.online()) {
      return 1;
    }
    if (method == Method.IMITATE) {
      return EXAMPLES_PER_UPDATE;
    }
    if (window.periods() > LONG_WINDOW) {
      return LEAST_PATHS / 2;
    }
    return Math.max(
        LEAST_PATHS,
        Math.min(MOST_PATHS, STEPS_PER_UPDATE / window.periods() / LEAST_PATHS * LEAST_PATHS));
  }

  /** The key of an update's paths. A fixed sample goes round its batches. */
  long key(int update) {
    Integer sample = spec.sample();
    return Purpose.TRAINING.key(
        spec.seed(),
        sample == null
            ? update
            : update % (sample / Objects.requireNonNullElse(spec.batch(), sample)));
  }
}
