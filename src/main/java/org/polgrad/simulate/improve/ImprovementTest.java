package org.polgrad.simulate.improve;

import static org.polgrad.core.graph.Nodes.constant;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.random.Use;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Information;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.Budget;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.Interval;
import org.polgrad.simulate.paths.PathSource;

/**
 * Asks of a policy whether one different decision, followed by the policy, would do better in the
 * states that it visits. It samples in rounds of growing size until the answer is clear. The budget
 * is a count of operations, so the same seed gives the same answer.
 */
public final class ImprovementTest {

  private static final int GROWTH = 4;
  private static final int FIRST_STATES = 256;

  /** With no draws to average over, the work goes to more states. */
  private static final int CERTAIN_STATES = 1024;

  /** The share of a round that may go to finding states. */
  private static final double SIDE_SHARE = 0.15;

  /**
   * Long rollouts are noisy. Beyond this length a second race picks on a part of it, which finds
   * gross errors for little work, and is scored in full like the first.
   */
  private static final int LONG_EFFECT = 32;

  private static final int SHORT_PART = 12;

  /** Noise hides small gains. It is low enough once the picks claim less than this, in percent. */
  private static final double MOST_CLAIMED = 2.5;

  private static final int SHOWN_ERRORS = 8;

  /** The most rounds, the operations of the first, and the confidence. */
  public record Effort(int rounds, double work, double confidence) {
    public static Effort full(double confidence) {
      return new Effort(3, Budget.DIAGNOSIS / (1 + GROWTH + GROWTH * GROWTH), confidence);
    }
  }

  private final Problem problem;
  private final Controller policy;
  private final EvaluationPaths test;
  private final Workspace workspace;
  private final Alternatives alternatives;
  private final DeviationRollouts rollouts;

  /** For short rollouts, which end in the policy's learned value if it has one. */
  private final DeviationRollouts valued;

  private final KeyedRandom random;

  private ImprovementTest(
      Problem problem,
      Controller policy,
      @Nullable Node value,
      Scale units,
      EvaluationPaths test,
      Workspace workspace) {
    this.problem = problem;
    this.policy = policy;
    this.test = test;
    this.workspace = workspace;
    random = new KeyedRandom(Use.IMPROVEMENT.key(test.key()));
    alternatives = new Alternatives(problem, units);
    Node spreads = constant(units.spread());
    rollouts = new DeviationRollouts(problem, policy, null, spreads, workspace, random.nextLong());
    valued =
        value == null
            ? rollouts
            : new DeviationRollouts(problem, policy, value, spreads, workspace, random.nextLong());
  }

  /** If the test does not apply, the end of a sentence that says so. */
  public static Optional<String> obstacle(
      Problem problem, Information information, boolean remembers) {
    if (!problem.objective().isMeanOfCosts()) {
      return Optional.of("under 'risk' or 'require', since it measures gains in the mean alone.");
    }
    if (!PathSource.of(problem).canRedraw()) {
      return Optional.of(
          "to recorded data: on one path, an alternative would profit from the future. A"
              + " 'lookahead' or 'hindsight' baseline takes its place.");
    }
    if (problem.breadth() > 1) {
      return Optional.of(
          "to so many items, since it could try only a few of them. Maybe compare with a"
              + " baseline.");
    }
    if (!information.isComplete()) {
      return Optional.of(
          "where a decision cannot see all of "
              + Text.list(information.unseen().stream().map(State::name).toList())
              + ": an alternative would profit from knowing it.");
    }
    return Optional.of("to a policy with a memory.").filter(cause -> remembers);
  }

  /**
   * Tests a policy on a simulated problem.
   *
   * @param value the learned cost that follows a state, if there is one. It only helps to pick
   *     alternatives, so a wrong one cannot show a gain that is not there
   * @param units those of the decisions
   * @param test the paths whose states it looks at
   * @param objective the policy's cost on them, which must not be zero
   */
  public static Improvement run(
      Problem problem,
      Controller policy,
      @Nullable Node value,
      Scale units,
      EvaluationPaths test,
      double objective,
      Effort effort,
      Engine engine) {
    try (Workspace workspace = engine.open(List.of())) {
      ImprovementTest tester = new ImprovementTest(problem, policy, value, units, test, workspace);
      double steps = tester.firstSteps(effort.work(), engine);
      return tester.inRounds(
          steps, effort.rounds(), 100 / Math.abs(objective), effort.confidence());
    }
  }

  private double firstSteps(double work, Engine engine) {
    double steps = work / rollouts.work() / engine.slowness();
    // A user's simulator may be far slower than its size says, but the test was sized for it.
    double tested = (double) test.paths() * (test.warmup() + test.periods());
    return problem.isBlackBox() ? Math.min(steps, tested) : steps;
  }

  /**
   * What one race found, in percent.
   *
   * @param change what the second half of the scoring rollouts added to the gain
   */
  private record Finding(
      List<Race.Outcome> outcomes,
      double gain,
      Interval interval,
      CostSample change,
      double claimed) {
    /** A gain that shrinks as the rollouts lengthen was only a cost put off until later. */
    boolean isSteady() {
      double tolerated = Math.max(Math.abs(gain), Improvement.THRESHOLD) / 3;
      return Math.abs(change.estimate()) <= Math.max(3 * change.standardError(), tolerated);
    }

    boolean isAbove() {
      return interval.low() > Improvement.THRESHOLD && (isSteady() || change.estimate() > 0);
    }

    boolean isBelow() {
      return interval.high() < Improvement.THRESHOLD && isSteady() && claimed < MOST_CLAIMED;
    }
  }

  private Improvement inRounds(double firstSteps, int rounds, double toPercent, double confidence) {
    double steps = firstSteps;
    int states = rollouts.isRandom() ? FIRST_STATES : CERTAIN_STATES;
    List<DeviationRollouts.Contest> contests = contests(states, steps);
    int periods = EffectLength.of(problem.horizon(), rollouts, contests);
    for (int round = 1; ; round++) {
      Finding found = null;
      if (periods > LONG_EFFECT && rollouts.isRandom()) {
        Race brief =
            new Race(valued, rollouts, alternatives, periods / SHORT_PART + 1, 2 * periods);
        found = sumUp(brief.run(contests, steps / 2, random), toPercent, confidence);
      }
      if (found == null || !found.isAbove()) {
        Race full = new Race(rollouts, rollouts, alternatives, periods, 2 * periods);
        Finding own = sumUp(full.run(contests, steps, random), toPercent, confidence);
        found =
            found != null && found.interval().low() > Math.max(0, own.interval().low())
                ? found
                : own;
      }
      boolean decided = found.isAbove() || found.isBelow();
      // Rollouts that end too soon say nothing, so a last round with such is done again, once.
      if (decided || round > rounds || (round == rounds && found.isSteady())) {
        return new Improvement(found.gain(), found.interval(), decided, mistakes(found.outcomes()));
      }
      periods *= found.isSteady() ? 1 : GROWTH;
      if (round < rounds) {
        states *= 2;
        steps *= GROWTH;
        contests = contests(states, steps);
      }
    }
  }

  private static Finding sumUp(List<Race.Outcome> outcomes, double toPercent, double confidence) {
    double[] weights = weights(outcomes, toPercent);
    CostSample gain =
        percent(outcomes, each -> each.score() == null ? 0 : each.score().gain(), weights);
    CostSample early =
        percent(outcomes, each -> each.score() == null ? 0 : each.score().earlyGain(), weights);
    double claimed = percent(outcomes, Race.Outcome::claimed, weights).estimate();
    Interval seen = gain.interval(confidence);
    double high = Math.max(seen.high(), gain.estimate() + unseen(outcomes, weights, confidence));
    return new Finding(
        outcomes, gain.estimate(), new Interval(seen.low(), high), gain.minus(1, early), claimed);
  }

  /**
   * The gain that draws too rare to have been met could hold. What n trials never showed may still
   * have a chance of −ln(1 − confidence) / n, which is 3 / n at 95%.
   */
  private static double unseen(List<Race.Outcome> outcomes, double[] weights, double confidence) {
    double oneDraw =
        IntStream.range(0, weights.length)
            .mapToDouble(i -> weights[i] * outcomes.get(i).rareGain() / weights.length)
            .filter(gain -> gain > 0)
            .average()
            .orElse(0);
    return -Math.log(1 - confidence) * oneDraw;
  }

  private List<DeviationRollouts.Contest> contests(int states, double steps) {
    double share =
        problem.horizon().isAverage()
            ? Math.min(
                1, Math.max(SIDE_SHARE * steps / states, 500) / (test.warmup() + test.periods()))
            : 1;
    List<Visit> visits =
        Visit.sample(
            problem,
            policy,
            states,
            (int) (share * test.warmup()),
            (int) Math.ceil(share * test.periods()),
            random.nextLong(),
            workspace);
    List<DeviationRollouts.Contest> contests = new ArrayList<>();
    for (Visit visit : visits) {
      Stream<Deviation> deviations =
          alternatives.around(visit, random).stream().map(Deviation::new);
      contests.add(new DeviationRollouts.Contest(visit, deviations.collect(Collectors.toList())));
    }
    return contests;
  }

  /**
   * A policy that waits too long could gain by stopping in each period of its wait, but can stop
   * only once. So each period counts with the share of paths that the better decisions leave alive.
   */
  private static double[] weights(List<Race.Outcome> outcomes, double toPercent) {
    double[] weights = new double[outcomes.size()];
    double alive = 1;
    double seen = 0;
    double stopped = 0;
    for (int i = 0; i < weights.length; i++) {
      Visit visit = outcomes.get(i).visit();
      Deviation score = outcomes.get(i).score();
      if (i > 0 && visit.time() > outcomes.get(i - 1).visit().time()) {
        alive *= 1 - stopped / seen;
        seen = 0;
        stopped = 0;
      }
      seen += visit.weight();
      stopped += score != null && score.gain() > 0 ? visit.weight() * score.stopping() : 0;
      weights[i] = alive * visit.weight() * toPercent;
    }
    return weights;
  }

  private static CostSample percent(
      List<Race.Outcome> outcomes, ToDoubleFunction<Race.Outcome> gain, double[] weights) {
    return CostSample.independent(
        IntStream.range(0, weights.length)
            .mapToDouble(i -> weights[i] * gain.applyAsDouble(outcomes.get(i)))
            .toArray());
  }

  /** The gains that are beyond doubt, the largest first and each state once. */
  private List<Improvement.Mistake> mistakes(List<Race.Outcome> outcomes) {
    Map<String, Improvement.Mistake> mistakes = new LinkedHashMap<>();
    for (Race.Outcome each : outcomes) {
      Deviation score = each.score();
      Visit visit = each.visit();
      if (score != null && score.gain() > 3 * score.error()) {
        String state =
            Arrays.toString(visit.state()) + (problem.horizon().isFinite() ? visit.time() : 0);
        mistakes.putIfAbsent(
            state,
            new Improvement.Mistake(
                visit.state(), visit.time(), visit.decision(), score.decision, score.gain()));
      }
    }
    return mistakes.values().stream()
        .sorted(Comparator.comparingDouble(each -> -each.gain()))
        .limit(SHOWN_ERRORS)
        .toList();
  }
}
