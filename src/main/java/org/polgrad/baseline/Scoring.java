package org.polgrad.baseline;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.simulate.evaluate.Gap;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.Interval;
import org.polgrad.solve.linear.Hindsight;

/**
 * The test that one baseline is scored in.
 *
 * @param policy absent when only the baselines are solved
 */
public record Scoring(
    String name,
    double sign,
    double confidence,
    EvaluationPaths paths,
    @Nullable Tested policy,
    PathRunner simulator,
    Consumer<String> warnings) {
  /**
   * The policy under test, its costs, and the interval that its row shows.
   *
   * @param onFirst its sample on so many of the first paths, as if there were no others
   */
  public record Tested(
      Controller decisions, CostSample sample, Interval interval, IntFunction<CostSample> onFirst) {
    CostSample first(int paths) {
      return paths == sample.costs().length ? sample : onFirst.apply(paths);
    }

    Gap gapTo(double cost, double confidence) {
      return Gap.of(sample.estimate() - cost, sample.interval(confidence), cost);
    }
  }

  /** Runs decisions along some of the test paths, and names them in any message. */
  public interface PathRunner {
    CostSample run(Controller decisions, EvaluationPaths paths, String subject);

    /** Runs a policy whose cost is known, only to see what that is made of. */
    default void observe(Controller decisions, EvaluationPaths paths, String subject) {}

    /** Gives a bound the checks that a policy's paths get. */
    default void review(Hindsight.Bound bound, EvaluationPaths paths, String subject) {}

    /** A policy that has been run, and that on the same paths costs less by more than rounding. */
    default Optional<String> cheaperThan(CostSample bound) {
      return Optional.empty();
    }
  }

  public CostSample simulate(Controller decisions) {
    return simulate(decisions, paths);
  }

  public CostSample simulate(Controller decisions, EvaluationPaths first) {
    return simulator.run(decisions, first, subject(name));
  }

  /** How messages name a baseline. */
  public static String subject(String name) {
    return "the baseline '" + name + "'";
  }

  /** The row of costs that were met on the policy's own paths, or on the first of them. */
  public Optional<Score> paired(
      CostSample own, List<FrozenPolicy.Weights> parameters, String note) {
    Gap gap = policy == null ? null : Gap.paired(policy.first(own.costs().length), own, confidence);
    Interval interval = own.interval(confidence).times(sign);
    return Optional.of(
        new Score(name, sign * own.estimate(), interval, gap, parameters, note, Map.of()));
  }

  /** The row of a cost that was not sampled on the test paths. */
  public Optional<Score> known(
      double cost,
      @Nullable Interval interval,
      @Nullable Gap gap,
      String note,
      Map<String, Double> figures) {
    return Optional.of(new Score(name, sign * cost, interval, gap, List.of(), note, figures));
  }

  public Optional<Score> leftOut(String reason) {
    warnings.accept(subject(name) + " is left out. " + reason);
    return Optional.empty();
  }
}
