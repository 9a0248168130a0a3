package org.polgrad.train;

import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.equal;
import static org.polgrad.expr.Nodes.knob;
import static org.polgrad.expr.Nodes.mul;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Workspace;
import org.polgrad.expr.Distribution;
import org.polgrad.expr.Graphs;
import org.polgrad.expr.Node;
import org.polgrad.expr.Nodes;
import org.polgrad.policy.PolicyModel;
import org.polgrad.policy.Scale;
import org.polgrad.policy.Scaling;
import org.polgrad.problem.Horizon;
import org.polgrad.problem.Problem;
import org.polgrad.problem.Requirement;
import org.polgrad.random.Purpose;
import org.polgrad.simulation.Window;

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

  /** A finite horizon up to this long is one window. */
  private static final int LONGEST_WHOLE_PATH = 1024;

  private static final int SHORTEST_TAIL = 12;
  private static final int IMPULSE_PERIOD = 24;

  /** The share of a decision's effect that a window's tail must see. */
  private static final double EFFECT_SEEN = 0.9;

  private static final double EXPLORATION = 0.2;

  private final PolicyModel model;
  private final Problem problem;
  private final TrainingSpec spec;
  private final Engine engine;
  private final long key;
  private final Pilot.Findings pilot;

  public Calibrator(PolicyModel model, TrainingSpec spec, Engine engine, Pilot.Findings pilot) {
    this.model = model;
    this.problem = model.problem();
    this.spec = spec;
    this.engine = engine;
    this.key = Purpose.PILOT.key(spec.seed(), 0);
    this.pilot = pilot;
  }

  /** Feasible decisions near a proposal, with normal noise of the given size. */
  static List<Node> jittered(Problem problem, Node proposal, Node size) {
    List<Node> noisy =
        problem.perDecision(
            add(
                proposal,
                mul(
                    size,
                    Distribution.standard(
                        Distribution.Family.NORMAL, proposal.size(), "exploration"))));
    return IntStream.range(0, noisy.size())
        .mapToObj(i -> problem.decisions().get(i).clip(noisy.get(i)))
        .toList();
  }

  /** The calibration for the initial weights, in a run of so many updates. */
  public Calibration first(double[] weights, int updates) {
    return measure(
        new Scaling(Scale.unit(model.body().features().size()), pilot.decisions()),
        weights,
        0,
        updates);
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
  Calibration measure(Scaling scaling, double[] weights, int update, int updates) {
    boolean first = update == 0;
    boolean young =
        (int) (RECALIBRATIONS[RECALIBRATIONS.length - 1] * updates) >= update + LEAST_UPDATES;
    Node steady = knob("steady noise", 1);
    Node impulse = knob("impulse", 1);
    Node spread = constant(scaling.decisions().spread());
    Node decisions = concat(model.relaxed(scaling, Nodes.ZERO).decisions());
    Node state = problem.state();
    List<Requirement> requirements = problem.requirements();
    List<Node> broken = requirements.stream().map(each -> each.broken(problem, spread)).toList();
    List<Node> probes =
        Stream.concat(Stream.of(state, model.body().features(), decisions), broken.stream())
            .toList();
    int impulseAt = Math.max(IMPULSE_PERIOD, 2 * pilot.delay());
    try (Workspace workspace = engine.open(model.parameterNodes())) {
      workspace.setWeights(weights);
      Survey survey =
          new Survey(
              problem,
              clock ->
                  jittered(
                      problem,
                      decisions,
                      mul(spread, add(steady, mul(impulse, equal(clock, constant(impulseAt)))))),
              probes,
              workspace,
              key);
      survey.knobs.putAll(
          Map.of(
              steady,
              new double[] {first && !model.isFormula() ? 1 : EXPLORATION},
              impulse,
              new double[1]));
      int tail = Math.max(SHORTEST_TAIL, 2 * pilot.delay() + 4);
      Survey.Trace trace = survey.run(surveyLength(first, tail), 2);
      int calm = trace.calmPeriods(state);
      for (int i = 0; i < broken.size(); i++) {
        trace.requireFeasible(requirements.get(i), broken.get(i), state, calm);
      }
      boolean unstable =
          calm < trace.periods() && update + LEAST_UPDATES < UNSTABLE_UNTIL * updates;
      if (calm < trace.periods()) {
        trace = survey.run(calm, 2);
      }
      Scale decided =
          first || model.squashes()
              ? scaling.decisions()
              : decisionScale(trace.scale(decisions, calm));
      Scaling measured = new Scaling(usable(trace.scale(model.body().features(), calm)), decided);
      Scale states = usable(trace.scale(state, calm));
      double costUnit = trace.dispersion() > 0 ? trace.dispersion() : 1;

      survey.knobs.put(steady, new double[1]);
      double[] units =
          model.isFormula()
              ? new StepUnits(survey, workspace, weights, Math.min(calm, 4 * tail))
                  .of(model.body().parameters())
              : new double[] {1};
      Window window;
      if (unstable) {
        window = new Window(calm, calm, false, states);
      } else if (young
          && spec.window() == null
          && !model.isFormula()
          && (!isWholePath() || problem.horizon().periods() > 4 * tail)) {
        // Short windows are cheap, and keep a young policy out of the local optima of long
        // rollouts.
        window = cut(2 * tail, tail, survey.longest(), states);
      } else if (isWholePath()) {
        window =
            new Window(problem.horizon().periods(), problem.horizon().periods(), false, states);
      } else {
        tail = first ? tail : memory(survey, impulse, impulseAt, tail);
        window =
            cut(
                Objects.requireNonNullElse(spec.window(), 4 * tail),
                tail,
                survey.longest(),
                states);
      }
      return new Calibration(measured, window, costUnit, units, unstable);
    }
  }

  private int surveyLength(boolean first, int tail) {
    Horizon horizon = problem.horizon();
    if (horizon.isFinite()) {
      return Math.min(horizon.periods(), 4 * LONGEST_WHOLE_PATH);
    }
    int length = Math.max(4 * tail, first ? 0 : LONGEST_SURVEY);
    return horizon.isAverage()
        ? length
        : Math.min(length, Math.max(tail, horizon.periodsThatMatter(0.01)));
  }

  private boolean isWholePath() {
    return problem.horizon().isFinite()
        && problem.horizon().periods()
            <= Objects.requireNonNullElse(spec.window(), LONGEST_WHOLE_PATH);
  }

  private Window cut(int wanted, int tail, int longest, Scale states) {
    int periods = Math.min(longest, wanted);
    // With no state that a decision can move, nothing comes after a decision's own period.
    boolean lingers =
        problem.decisions().stream()
            .anyMatch(
                decision ->
                    Graphs.reads(concat(problem.nextState(), problem.stop()), decision.input()));
    return new Window(periods, periods - (lingers ? Math.min(tail, periods / 2) : 0), true, states);
  }

  /** The periods within which most of the cost of one disturbed decision has shown. */
  private int memory(Survey survey, Node impulse, int impulseAt, int least) {
    int periods = impulseAt + Math.max(LONGEST_SURVEY, 2 * least);
    Survey.Trace undisturbed = survey.run(periods, 2);
    survey.knobs.put(impulse, new double[] {EXPLORATION});
    double[] effects = survey.run(periods, 2).difference(undisturbed, Math::abs);
    double total = Arrays.stream(effects).sum();
    int period = impulseAt;
    for (double seen = 0; period < effects.length && seen < EFFECT_SEEN * total; period++) {
      seen += effects[period];
    }
    return Math.max(least, period - impulseAt);
  }

  /** The spread of the decisions made, but not so small that steps could no longer move them. */
  private Scale decisionScale(Scale observed) {
    Arrays.setAll(
        observed.spread(),
        i -> Math.max(observed.spread()[i], pilot.decisions().spread()[i] * 0.5));
    return observed;
  }

  /** Gives a value that barely varies a spread of its own size. */
  private static Scale usable(Scale scale) {
    for (int i = 0; i < scale.spread().length; i++) {
      double size = Math.abs(scale.centre()[i]);
      if (!(scale.spread()[i] > 1e-5 * size)) {
        scale.spread()[i] = size > 0 ? size : 1;
      }
    }
    return scale;
  }
}
