package org.polgrad.learn.loop;

import java.util.Objects;
import org.polgrad.core.random.Use;
import org.polgrad.core.support.Text;
import org.polgrad.learn.algorithm.Algorithm;
import org.polgrad.learn.algorithm.PathSpec;
import org.polgrad.learn.algorithm.Trainables;
import org.polgrad.model.constraint.Group;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.Window;
import org.polgrad.simulate.paths.PathSource;

/** A run's settings with their defaults filled in: how long it is, and which draws it meets. */
public final class ResolvedTraining {
  /** An online run keeps each update's cost. */
  private static final int MOST_ONLINE_UPDATES = 10_000_000;

  /** Validation on recorded rows is cheap, and must catch the update where overfitting begins. */
  private static final int VALIDATIONS_ON_DATA = 100;

  private static final int VALIDATIONS = 20;

  /** A shorter run validates half as often, so that validation stays a small part of it. */
  private static final int SHORT_RUN = 1000;

  /** In ordinary updates: how long an estimator may keep the aids that get a policy started. */
  public static final int OPENING_UPDATES = 650;

  /** The default batch has about this many path-periods, in whole pairs of tiles. */
  private static final int STEPS_PER_UPDATE = 6144;

  public static final int LEAST_PATHS = 128;
  private static final int MOST_PATHS = 2048;

  /**
   * Many items average a gradient by themselves. So few paths are one tile of the engine, whose
   * memory then does not grow with the threads.
   */
  private static final int BROAD_PATHS = 32;

  /** A batch has at least about this many paths in the tail that decides the objective. */
  private static final int TAIL_PATHS = 13;

  private static final int EXAMPLES_PER_UPDATE = 512;

  /** A longer window has enough periods to make up for half the paths. */
  private static final int LONG_WINDOW = 64;

  final Trainables trainables;
  final PathSpec paths;
  final long seed;
  final int updates;
  final RateSchedule rates;

  /** The progress by which the first updates, of this run and those before it, are over. */
  final double opening;

  private final Algorithm algorithm;
  private final boolean onData;
  private final boolean isOneOfMany;

  ResolvedTraining(Trainables trainables, TrainingSpec spec, Start start) {
    isOneOfMany = start.expendable() && !trainables.algorithm().isDerivativeFree();
    this.trainables = trainables;
    paths = spec.paths();
    seed = spec.seed();
    algorithm = trainables.algorithm();
    onData = !PathSource.of(trainables.model().problem()).canRedraw();
    updates =
        paths.online()
            ? onlineUpdates(spec)
            : Objects.requireNonNullElse(spec.updates(), defaultUpdates());
    rates =
        new RateSchedule(trainables, spec.steps(), paths.online(), updates, 1 - start.explored());
    double first = (double) OPENING_UPDATES * algorithm.pace() * (1 - start.explored()) / updates;
    boolean goesOn = start.expendable() && start.explored() < Start.MOST_EXPLORED;
    opening = goesOn ? first : Math.min(first, Start.MOST_EXPLORED);
  }

  private int defaultUpdates() {
    boolean formula = trainables.model().isFormula();
    boolean quick = formula && (paths.online() || trainables.scored().isEmpty());
    return algorithm.defaultUpdates(
        formula,
        (quick ? Algorithm.FORMULA_UPDATES : Algorithm.USUAL_UPDATES)
            / trainables.model().problem().updateWorth());
  }

  /** With data, an online run goes once through the file. */
  private int onlineUpdates(TrainingSpec spec) {
    PolicyModel model = trainables.model();
    long periods =
        (long) paths.onlinePeriods(algorithm) * algorithm.windowsPerUpdate(model.weightCount());
    int available = PathSource.of(model.problem()).allRows(model.untrained()).count();
    int most = (int) Math.min(MOST_ONLINE_UPDATES, available / periods);
    int wanted =
        Objects.requireNonNullElse(
            spec.updates(), onData ? most : Math.min(most, defaultUpdates()));
    if (wanted > most || wanted == 0) {
      throw spec.error(
          Text.format(
              "an online run needs from 1 to %d updates of %d periods, as %s allows, not %d",
              most, periods, onData ? "the data" : "its clock", wanted),
          "Maybe change 'updates' or 'window'.");
    }
    return wanted;
  }

  /** Whether steps are measured in units that calibration finds. */
  boolean hasStepUnits() {
    return algorithm.usesOptimizer() && !rates.inOwnUnits();
  }

  /** Whether the first calibration holds for the whole run. */
  boolean calibratesOnce() {
    return !hasStepUnits() || keepsLast();
  }

  /** Whether the last policy is the result, whatever validation says. */
  boolean keepsLast() {
    return paths.online() || algorithm.fitsExamples();
  }

  /** A few parameters need no early stopping, so a search ranks them on the training rows. */
  boolean ranksOnTraining() {
    return onData
        && !paths.online()
        && algorithm.isDerivativeFree()
        && trainables.model().isFormula();
  }

  boolean validatesAt(int update) {
    int simulated =
        VALIDATIONS / (updates < SHORT_RUN * algorithm.pace() ? 2 : 1) / (isOneOfMany ? 4 : 1);
    int count = onData || paths.online() ? VALIDATIONS_ON_DATA : simulated;
    int every = Math.max(1, updates / count);
    return update == updates || (update % every == 0 && !(isOneOfMany && updates - update < every));
  }

  /** Takes the factor by which the device wants more paths than usual. */
  int batch(Window window, int factor) {
    Integer stated = paths.batch() != null ? paths.batch() : paths.sample();
    if (stated != null) {
      return stated;
    }
    if (keepsLast()) {
      return paths.online() ? 1 : EXAMPLES_PER_UPDATE;
    }
    Problem problem = trainables.model().problem();
    double tail = problem.objective().risk().tail();
    // A path through a general polyhedron costs far more than an update does, so there a small
    // batch goes further.
    boolean calls =
        trainables.model().feasible().groups().stream()
            .anyMatch(group -> group.kind() == Group.Kind.POLYHEDRON);
    int usual = calls ? LEAST_PATHS / 2 : factor * usualPaths(window.periods());
    return paths.factor()
        * Math.max(
            problem.breadth() > 1 ? BROAD_PATHS : usual,
            (int) Math.min(MOST_PATHS, TAIL_PATHS / tail) / LEAST_PATHS * LEAST_PATHS);
  }

  private int usualPaths(int periods) {
    int filling = STEPS_PER_UPDATE / algorithm.pace() / periods / LEAST_PATHS * LEAST_PATHS;
    return periods > LONG_WINDOW
        ? LEAST_PATHS / 2
        : Math.max(LEAST_PATHS, Math.min(MOST_PATHS, filling));
  }

  /** The key of an update's paths. A fixed sample goes round its batches. */
  long key(int update) {
    Integer sample = paths.sample();
    int batches =
        sample == null
            ? Integer.MAX_VALUE
            : sample / Objects.requireNonNullElse(paths.batch(), sample);
    return Use.TRAINING.key(seed, update % batches);
  }
}
