package org.polgrad.train;

import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.equal;
import static org.polgrad.expr.Nodes.fill;
import static org.polgrad.expr.Nodes.knob;
import static org.polgrad.expr.Nodes.mul;
import static org.polgrad.expr.Nodes.zeros;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Workspace;
import org.polgrad.expr.Node;
import org.polgrad.expr.Nodes;
import org.polgrad.gradient.Calibration;
import org.polgrad.gradient.Learner;
import org.polgrad.gradient.Method;
import org.polgrad.policy.PolicyModel;
import org.polgrad.policy.PolicySpec;
import org.polgrad.policy.Scale;
import org.polgrad.policy.Scaling;
import org.polgrad.problem.Decision;
import org.polgrad.problem.Horizon;
import org.polgrad.problem.Problem;
import org.polgrad.problem.Requirement;
import org.polgrad.random.Purpose;
import org.polgrad.simulation.Window;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Text;

/**
 * Measures a policy's states, costs and memory on rollouts. An untrained policy visits other states
 * than a good one, so training calls it again while it is young.
 */
public final class Calibrator {
  static final int LONGEST_SURVEY = 256;

  /** The shares of training after which the units are measured again. */
  private static final double[] RECALIBRATIONS = {0.03, 0.08, 0.15, 0.25};

  private static final int LEAST_UPDATES = 15;

  /** While the state explodes they are measured this often, up to this share of training. */
  private static final double UNSTABLE_STEP = 0.025;

  private static final double UNSTABLE_UNTIL = 0.6;

  private static final int SHORTEST_TAIL = 12;
  private static final int IMPULSE_PERIOD = 24;

  /** The share of a decision's effect that a window's tail must see. */
  private static final double EFFECT_SEEN = 0.9;

  /**
   * The noise on decisions in a survey, in spreads; and the noise on scores that upsets a choice.
   */
  private static final double EXPLORATION = 0.2;

  private static final double UPSET = 20;

  /** A state recurs if it comes back this often within the surveyed paths. */
  private static final int LEAST_RETURNS = 20;

  /** What a survey records beside the features. */
  private record Probes(Node state, Node proposals, Node valueInputs, List<Node> broken) {}

  private final Learner learner;
  private final PolicyModel model;
  private final Problem problem;
  private final TrainingSpec spec;
  private final Engine engine;
  private final Pilot.Findings pilot;
  private final Node steady = knob("steady noise", 1);
  private final Node impulse = knob("impulse", 1);
  private final int leastTail;
  private final int impulseAt;

  public Calibrator(Learner learner, TrainingSpec spec, Engine engine, Pilot.Findings pilot) {
    this.learner = learner;
    this.model = learner.model();
    this.problem = model.problem();
    this.spec = spec;
    this.engine = engine;
    this.pilot = pilot;
    this.leastTail = Math.max(SHORTEST_TAIL, 2 * pilot.delay() + 4);
    this.impulseAt = Math.max(IMPULSE_PERIOD, 2 * pilot.delay());
  }

  /** The calibration for the initial weights, in a run of so many updates. */
  public Calibration first(double[] weights, int updates) {
    Scaling start = new Scaling(Scale.unit(model.body().features().size()), pilot.decisions());
    // A block's output does not start at zero, so its features are first measured without it.
    return measure(
        start,
        null,
        true,
        model.spec().type() == PolicySpec.Type.BLOCK ? new double[weights.length] : weights,
        0,
        updates);
  }

  /** The same for weights that were trained before, under their own scaling. */
  Calibration warm(double[] weights, Scaling scaling, int updates) {
    return measure(scaling, null, false, weights, 0, updates);
  }

  /**
   * Refuses a problem in which a policy with no weights comes to a state with no feasible decision.
   */
  void requireFeasible() {
    try (Workspace workspace = engine.open(List.of())) {
      Scaling scaling = new Scaling(Scale.unit(0), pilot.decisions());
      Probes probes = probes(scaling);
      calmAndFeasible(
          survey(probes, scaling, workspace, EXPLORATION).run(surveyLength(true), 2), probes);
    }
  }

  /** The periods before the state explodes, in which every state must leave a feasible decision. */
  private int calmAndFeasible(Trace whole, Probes probes) {
    // With no gradient through time, a growing state that ends the path does no harm.
    int calm =
        problem.canStop() && !learner.route().hasPathwisePart(problem)
            ? whole.periods()
            : whole.calmPeriods(probes.state());
    List<Requirement> requirements = problem.requirements();
    for (int i = 0; i < requirements.size(); i++) {
      whole.requireFeasible(requirements.get(i), probes.broken().get(i), probes.state(), calm);
    }
    return calm;
  }

  /** The update at which to measure again after a calibration; past the last one if never. */
  static int nextUpdate(Calibration calibration, int update, int updates) {
    if (calibration.unstable()) {
      return update + Math.max(LEAST_UPDATES, (int) (UNSTABLE_STEP * updates));
    }
    return Arrays.stream(RECALIBRATIONS)
        .mapToInt(share -> (int) (share * updates))
        .filter(next -> next >= update + LEAST_UPDATES)
        .findFirst()
        .orElse(updates);
  }

  /** The calibration for a policy that has had some of its updates. */
  Calibration again(Calibration before, double[] weights, int update, int updates) {
    return measure(before.scaling(), before, false, weights, update, updates);
  }

  private Calibration measure(
      Scaling scaling,
      @Nullable Calibration before,
      boolean first,
      double[] weights,
      int update,
      int updates) {
    try (Workspace workspace = engine.open(model.parameterNodes())) {
      workspace.setWeights(learner.policyPart(weights));
      Probes probes = probes(scaling);
      Survey survey =
          survey(probes, scaling, workspace, first && !model.isFormula() ? 1 : EXPLORATION);
      Trace whole = survey.run(surveyLength(first), 2);
      int calm = calmAndFeasible(whole, probes);
      Trace trace = calm < whole.periods() ? survey.run(calm, 2) : whole;
      Scaling measured =
          first || model.body().canRescale()
              ? policyScaling(trace, probes, scaling, first)
              : scaling;
      double dispersion = trace.dispersion();
      double costUnit = dispersion > 0 ? dispersion : 1;
      Scaling value =
          new Scaling(
              featureScale(
                  trace.scale(probes.valueInputs()),
                  before == null ? null : before.value().features()),
              learner.critic() == null ? Scale.unit(1) : trace.costToGo(leastTail, costUnit));
      Scale states =
          featureScale(
              trace.scale(probes.state()), before == null ? null : before.window().states());
      WindowChoice windows = new WindowChoice(learner, spec, survey.longest(), states);

      survey.knobs.put(steady, new double[1]);
      double[] units =
          model.isFormula() && !learner.route().method().isSearch()
              ? new StepUnits(
                      survey,
                      workspace,
                      learner.policyPart(weights),
                      learner.route().method().isDerivativeFree() && calm == whole.periods()
                          ? LONGEST_SURVEY
                          : Math.min(calm, 4 * leastTail),
                      learner.route().method().isDerivativeFree())
                  .of(model.body().parameters())
              : new double[] {1};
      if (learner.route().method() == Method.REGENERATIVE) {
        Trace.Recurrence cycle = recurrence(survey, probes.state());
        return new Calibration(
            measured,
            value,
            windows.overCycles(cycle.meanPeriods()),
            costUnit,
            units,
            cycle.state(),
            false);
      }
      boolean unstable =
          calm < whole.periods() && update + LEAST_UPDATES < UNSTABLE_UNTIL * updates;
      boolean young =
          (int) (RECALIBRATIONS[RECALIBRATIONS.length - 1] * updates) >= update + LEAST_UPDATES;
      Window window =
          unstable
              ? windows.fresh(calm)
              : windows.choose(young, leastTail, () -> first ? leastTail : memory(survey));
      return new Calibration(measured, value, window, costUnit, units, new double[0], unstable);
    }
  }

  private Probes probes(Scaling scaling) {
    Node spread = constant(scaling.decisions().spread());
    return new Probes(
        problem.state(),
        concat(model.relaxed(scaling, Nodes.ZERO).proposals()),
        learner.critic() == null ? zeros(0) : learner.critic().inputs(),
        problem.requirements().stream().map(each -> each.broken(problem, spread)).toList());
  }

  /** The policy with steady noise of so many spreads, and a knob that disturbs it in one period. */
  private Survey survey(Probes probes, Scaling scaling, Workspace workspace, double noise) {
    Node kick =
        concat(
            problem.decisions().stream()
                .map(
                    decision ->
                        fill(
                            constant(decision.isCategorical() ? UPSET : EXPLORATION),
                            decision.width()))
                .toList());
    UnaryOperator<Node> size =
        clock ->
            mul(
                constant(scaling.decisions().spread()),
                add(steady, mul(kick, mul(impulse, equal(clock, constant(impulseAt))))));
    List<Node> recorded =
        Stream.concat(
                Stream.of(
                    probes.state(),
                    model.body().features(),
                    probes.proposals(),
                    probes.valueInputs()),
                probes.broken().stream())
            .toList();
    Survey survey =
        new Survey(
            problem,
            clock -> Pilot.jittered(problem, probes.proposals(), size.apply(clock)),
            recorded,
            workspace,
            Purpose.PILOT.key(spec.seed(), 0));
    survey.knobs.putAll(Map.of(steady, new double[] {noise}, impulse, new double[1]));
    return survey;
  }

  private Scaling policyScaling(Trace trace, Probes probes, Scaling current, boolean first) {
    Scale features =
        featureScale(trace.scale(model.body().features()), first ? null : current.features());
    return new Scaling(
        features,
        first || model.squashes()
            ? current.decisions()
            : decisionScale(trace.scale(probes.proposals())));
  }

  private int surveyLength(boolean first) {
    Horizon horizon = problem.horizon();
    if (horizon.isFinite()) {
      return Math.min(horizon.periods(), 4 * WindowChoice.LONGEST_WHOLE_PATH);
    }
    int length = Math.max(4 * leastTail, first ? 0 : LONGEST_SURVEY);
    return horizon.isAverage()
        ? length
        : Math.min(length, Math.max(leastTail, horizon.periodsThatMatter(0.01)));
  }

  private Trace.Recurrence recurrence(Survey survey, Node state) {
    Trace.Recurrence cycle = survey.run(4 * LONGEST_SURVEY, 1).recurrence(state);
    if (cycle.returns() < LEAST_RETURNS) {
      throw new BadInputException(
          spec.place(),
          "regenerative needs a state that recurs, but even the most frequent one, "
              + Text.numbers(cycle.state())
              + ", came back only "
              + cycle.returns()
              + " times on trial paths",
          "Maybe the state is continuous or keeps growing; use 'estimator: reinforce'.");
    }
    return cycle;
  }

  /** The periods within which most of the cost of one disturbed decision has shown. */
  private int memory(Survey survey) {
    int periods = impulseAt + Math.max(LONGEST_SURVEY, 2 * leastTail);
    Trace undisturbed = survey.run(periods, 2);
    survey.knobs.put(impulse, new double[] {1});
    double[] effects = survey.run(periods, 2).difference(undisturbed, Math::abs);
    double total = Arrays.stream(effects).sum();
    int period = impulseAt;
    for (double seen = 0; period < effects.length && seen < EFFECT_SEEN * total; period++) {
      seen += effects[period];
    }
    return Math.max(leastTail, period - impulseAt);
  }

  /**
   * A policy that stops early, or explores less than it did, sees few states, and must still be
   * able to learn about the others.
   */
  private Scale featureScale(Scale observed, @Nullable Scale before) {
    Scale scale = observed.usable();
    if (before != null && (problem.canStop() || !learner.route().hasPathwisePart(problem))) {
      Arrays.setAll(scale.spread(), i -> Math.max(scale.spread()[i], before.spread()[i]));
    }
    return scale;
  }

  /** The spread of the decisions made, but not so small that steps could no longer move them. */
  private Scale decisionScale(Scale observed) {
    int at = 0;
    for (Decision decision : problem.decisions()) {
      for (int i = at; i < at + decision.width(); i++) {
        observed.spread()[i] =
            decision.isCategorical()
                ? pilot.decisions().spread()[i]
                : Math.max(observed.spread()[i], pilot.decisions().spread()[i] / 2);
        observed.centre()[i] =
            decision.isCategorical() ? pilot.decisions().centre()[i] : observed.centre()[i];
      }
      at += decision.width();
    }
    return observed;
  }
}
