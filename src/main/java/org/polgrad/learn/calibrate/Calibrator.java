package org.polgrad.learn.calibrate;

import java.util.Arrays;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.random.Use;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Workspace;
import org.polgrad.learn.algorithm.Algorithm;
import org.polgrad.learn.algorithm.Calibration;
import org.polgrad.learn.algorithm.PathSpec;
import org.polgrad.learn.algorithm.Trainables;
import org.polgrad.learn.algorithm.WindowChoice;
import org.polgrad.learn.recovery.Recovery;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.policy.Scaling;
import org.polgrad.simulate.Window;
import org.polgrad.simulate.probe.PolicyProbe;
import org.polgrad.simulate.probe.Trace;

/**
 * Measures a policy's states, costs and memory on rollouts. An untrained policy visits other states
 * than a good one, so the first quarter of training calls it again.
 *
 * @param earlierUpdates what the policy had had before this run
 */
public record Calibrator(
    Trainables trainables,
    PathSpec paths,
    Engine engine,
    Findings found,
    long seed,
    int earlierUpdates) {
  /** The shares of training after which the units are measured again. */
  private static final double[] RECALIBRATIONS = {0.03, 0.08, 0.15, 0.25};

  /** A new calibration restarts the optimizer, which needs this many updates to get going. */
  private static final int LEAST_UPDATES = 15;

  /** By then a policy has learned to hold its state. */
  public static final int RECKLESS_UPDATES = 450;

  /** The calibration for the initial weights, at one of so many updates. */
  public Calibration first(double[] weights, int update, int updates) {
    PolicyModel model = trainables.model();
    Scaling start = new Scaling(Scale.unit(model.body().features().size()), found.unitsOf(model));
    // A block's output does not start at zero, so its features are first measured without it.
    boolean block = model.untrained().uses(Op.TENSOR);
    return measure(
        start, null, true, block ? new double[weights.length] : weights, update, updates);
  }

  /** The same for weights that were trained before, under their own scaling. */
  public Calibration warm(double[] weights, Scaling scaling, int update, int updates) {
    return measure(scaling, null, false, weights, update, updates);
  }

  /** The calibration for a policy that has had some of its updates. */
  public Calibration again(Calibration before, double[] weights, int update, int updates) {
    return measure(before.scaling(), before, false, weights, update, updates);
  }

  /** The update at which to measure again after a calibration; past the last one if never. */
  public static int nextUpdate(Calibration calibration, int update, int updates) {
    return calibration.unstable()
        ? update + Math.max(LEAST_UPDATES, Recovery.updatesWhileUnstable(updates))
        : nextPlanned(update, updates);
  }

  private static int nextPlanned(int update, int updates) {
    return Arrays.stream(RECALIBRATIONS)
        .mapToInt(share -> (int) (share * updates))
        .filter(next -> next >= update + LEAST_UPDATES)
        .findFirst()
        .orElse(updates);
  }

  private PolicyProbe probe(Scaling scaling, Workspace workspace) {
    long key = Use.PROBES.key(seed);
    Node extra = trainables.criticInputs();
    return new PolicyProbe(trainables.model(), scaling, extra, found.delay(), workspace, key);
  }

  private Calibration measure(
      Scaling scaling,
      @Nullable Calibration before,
      boolean first,
      double[] weights,
      int update,
      int updates) {
    PolicyModel model = trainables.model();
    Algorithm algorithm = trainables.algorithm();
    try (Workspace workspace = engine.open(model.parameterNodes())) {
      workspace.setWeights(trainables.policyPart(weights));
      PolicyProbe probe = probe(scaling, workspace);
      probe.setNoise(first && !model.isFormula() ? 1 : PolicyProbe.SMALL_NOISE);
      Trace whole = probe.run(first);
      // With no gradient through time, a growing state that ends the path does no harm.
      boolean harmless = model.problem().canStop() && !trainables.hasPathwisePart();
      int stable = harmless ? whole.periods() : whole.stablePeriods(probe.state);
      boolean explodes = stable < whole.periods();
      // A dead end that earlier decisions lead to may yet be learned away.
      probe.requireFeasible(whole, model.problem().limitsFollowDecisions() ? 1 : stable);
      Units units = new Units(trainables, probe, explodes ? probe.rollouts.run(stable, 2) : whole);

      probe.setNoise(0);
      double[] stepUnits = StepUnits.of(trainables, probe, workspace, stable, explodes);

      boolean reckless =
          earlierUpdates + update < RECKLESS_UPDATES
              && !model.isFormula()
              && model.problem().decisions().stream()
                  .anyMatch(each -> !each.isCategorical() && !found.ranged().contains(each));
      WindowChoice windows = new WindowChoice(model, paths, probe, units.states(before), reckless);

      double[] recurrent = algorithm.recurrentState(windows);
      int last = before != null && before.unstable() ? before.window().periods() : 0;
      OptionalInt cut =
          explodes && recurrent.length == 0
              ? Recovery.windowWhileUnstable(stable, last, update + LEAST_UPDATES, updates)
              : OptionalInt.empty();
      Scaling policy = units.policy(scaling, first, found);
      Window window = cut.isPresent() ? windows.fresh(cut.getAsInt()) : window(windows);
      return new Calibration(
          policy,
          units.critic(before),
          window,
          units.cost(),
          stepUnits,
          recurrent,
          cut.isPresent());
    }
  }

  private Window window(WindowChoice windows) {
    Algorithm algorithm = trainables.algorithm();
    if (!trainables.model().problem().objective().risk().isAdditive()
        && !algorithm.fitsExamples()) {
      return windows.wholePath();
    }
    return paths.online()
        ? windows.online(paths.onlinePeriods(algorithm))
        : algorithm.window(windows);
  }
}
