package org.polgrad.learn.search;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.learn.loop.Start;
import org.polgrad.learn.propose.RecipeRun;
import org.polgrad.learn.standings.Candidate;
import org.polgrad.learn.standings.Standings;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scaling;
import org.polgrad.model.problem.Objective;
import org.polgrad.simulate.evaluate.Measures;
import org.polgrad.simulate.paths.CostSample;

/**
 * Finds the multipliers at which a trained policy just meets the requirements. Each step trains on
 * from the last policy, and moves each multiplier by the secant method on its logarithm. A last
 * search along the line between two policies' weights lands on the required level.
 */
final class MultiplierSearch {
  private static final int FIRST_STEPS = 10;
  private static final int STEPS_PER_MORE_TARGETS = 5;

  /** A multiplier changes by at most this factor in a step, and by at least the next. */
  private static final double LARGEST_STEP = Math.log(4);

  private static final double SMALLEST_STEP = Math.log(1.03);

  /**
   * A miss, or room to spare, is small if at its price it is worth less than this share of the
   * cost.
   */
  private static final double CLOSE = 0.01;

  /**
   * A requirement is met on validation with so many standard errors to spare, so that the test
   * agrees.
   */
  private static final double MARGIN = 1.5;

  /** A miss of so many standard errors cannot be told from none. */
  private static final double TIE = 0.5;

  /** A price is checked against so many policies, and must agree with them to this factor. */
  private static final int NEIGHBOURS = 3;

  private static final double AGREEMENT = 1.25;
  private static final int LANDING_STEPS = 4;

  /**
   * So many policies are tried around a near miss, each weight up to so many times the way to the
   * safe one.
   */
  private static final int SCATTERED = 12;

  private static final double SCATTER = 1;

  /**
   * The margin is given up to save this share of the cost, as where whole decisions leave a gap.
   */
  private static final double MARGIN_WORTH = 0.005;

  /**
   * A policy, the multipliers that it stands for, and its plain cost.
   *
   * @param shortfalls with the margin added
   * @param meetsAll whether it meets the requirements, if perhaps with no margin
   */
  record Point(
      RecipeRun run,
      FrozenPolicy policy,
      double[] multipliers,
      double cost,
      double[] shortfalls,
      boolean meetsAll) {
    boolean isSafe() {
      return Arrays.stream(shortfalls).allMatch(miss -> miss <= 0);
    }

    double rank() {
      return cost + (isSafe() ? 0 : MARGIN_WORTH * Math.abs(cost));
    }

    /** What its misses are worth at some prices. */
    double missed(double[] prices) {
      return IntStream.range(0, prices.length)
          .mapToDouble(i -> prices[i] * Math.max(0, shortfalls[i]))
          .sum();
    }

    boolean isWithin(double share) {
      return IntStream.range(0, multipliers.length)
          .allMatch(i -> multipliers[i] * Math.abs(shortfalls[i]) <= share * Math.abs(cost));
    }
  }

  private final Objective objective;
  private final Referee referee;
  private final BiFunction<double[], Start.@Nullable Warm, Optional<RecipeRun>> trainer;

  /** The trained policies in order, and those together with the ones between them. */
  private final List<Point> points = new ArrayList<>();

  private final List<Point> all = new ArrayList<>();
  private final List<List<Point>> tried = new ArrayList<>();

  /**
   * Takes a referee on the problem with no multiplier, and what trains on at other multipliers
   * unless time is up.
   */
  MultiplierSearch(
      Objective objective,
      Referee referee,
      BiFunction<double[], Start.@Nullable Warm, Optional<RecipeRun>> trainer) {
    this.objective = objective;
    this.referee = referee;
    this.trainer = trainer;
  }

  /**
   * The trained candidate with the policy that was found, or a given one that meets the
   * requirements and displaces it.
   */
  Standings.Row cheapestOf(Standings.Row trained, Point found, List<Standings.Row> all) {
    Standings.Row best = new Standings.Row(trained.candidate(), found.policy(), 0, 0, 0, 0);
    boolean meets = found.meetsAll();
    for (Standings.Row row : all) {
      FrozenPolicy policy = row.policy();
      if (policy != null
          && row.candidate().tie() != Candidate.Preference.TRAINED
          && measure(found.run(), policy, found.multipliers()).meetsAll()
          && (!meets || Standings.displaces(row, best, referee))) {
        best = row;
        meets = true;
      }
    }
    return best;
  }

  /** The cheapest policy that meets the requirements, or else the one that comes nearest. */
  Point from(RecipeRun first, double[] prices) {
    add(first, prices);
    double[] steps = new double[prices.length];
    boolean cut = false;
    for (int count = FIRST_STEPS + STEPS_PER_MORE_TARGETS * (prices.length - 1);
        count > 0 && !isDone();
        count--) {
      Point last = points.get(points.size() - 1);
      Arrays.setAll(steps, target -> step(target, steps[target]));
      double[] next =
          IntStream.range(0, steps.length)
              .mapToDouble(i -> last.multipliers()[i] * Math.exp(steps[i]))
              .toArray();
      // A policy that a step did not move may have saturated, and begins anew.
      boolean stuck =
          points.size() > 1
              && Arrays.equals(last.shortfalls(), points.get(points.size() - 2).shortfalls());

      RecipeRun run = trainer.apply(next, stuck ? null : last.run().warm()).orElse(null);
      if (run == null || run.policy() == null) {
        cut = true;
        break;
      }
      add(run, next);
    }
    if (!isDone()) {
      land();
    }
    Point best =
        cheapest()
            .orElseGet(
                () ->
                    Collections.min(
                        points, Comparator.comparingDouble(point -> point.missed(prices))));
    // A search that was cut off has not shown that a requirement is free, nor what it costs.
    double[] found =
        cut && !isDone() ? Arrays.stream(prices).map(each -> Double.NaN).toArray() : prices(best);
    return new Point(
        best.run(), best.policy(), found, best.cost(), best.shortfalls(), best.meetsAll());
  }

  private void add(RecipeRun run, double[] multipliers) {
    Point point = measure(run, requireNonNull(run.policy()), multipliers);
    points.add(point);
    all.add(point);
    if (point.isWithin(CLOSE)) {
      land();
    }
  }

  private Optional<Point> cheapest() {
    return all.stream().filter(Point::meetsAll).min(Comparator.comparingDouble(Point::rank));
  }

  /**
   * A requirement that never binds is let go on for a few steps, so that its multiplier does no
   * harm.
   */
  private boolean isDone() {
    boolean binds = points.stream().anyMatch(point -> !point.isSafe());
    return cheapest().filter(point -> point.isWithin(binds ? CLOSE : CLOSE / 10)).isPresent();
  }

  private double step(int target, double before) {
    double now = points.get(points.size() - 1).shortfalls()[target];
    double direction = now > 0 ? 1 : -1;
    if (points.size() == 1) {
      return direction * LARGEST_STEP / 2;
    }
    double secant = before * now / (points.get(points.size() - 2).shortfalls()[target] - now);
    // Noise can give the secant the wrong sign, or a length that means nothing.
    double longest = Math.min(LARGEST_STEP, 2 * Math.abs(before));
    return direction
        * Math.max(
            SMALLEST_STEP,
            direction * secant > 0 ? Math.min(longest, direction * secant) : longest);
  }

  private Point measure(RecipeRun run, FrozenPolicy policy, double[] multipliers) {
    Measures measures = referee.measures(policy).orElse(null);
    double[] shortfalls = new double[multipliers.length];
    Arrays.fill(shortfalls, Double.MAX_VALUE);
    boolean meets = measures != null;
    for (int i = 0; measures != null && i < shortfalls.length; i++) {
      CostSample sample = measures.shortfall(objective, objective.targets().get(i));

      shortfalls[i] = sample.estimate() + sample.margin(MARGIN);
      meets &= sample.estimate() <= sample.margin(TIE);
    }

    return new Point(run, policy, multipliers, referee.cost(policy), shortfalls, meets);
  }

  /**
   * Moves from the cheapest safe policy towards the nearest cheaper one, unless that pair was
   * tried.
   */
  private void land() {
    Point safe =
        points.stream()
            .filter(Point::isSafe)
            .min(Comparator.comparingDouble(Point::cost))
            .orElse(null);
    Point beyond =
        safe == null
            ? null
            : points.stream()
                .filter(
                    point -> point.cost() < safe.cost() && !tried.contains(List.of(safe, point)))
                .min(Comparator.comparingDouble(point -> point.missed(safe.multipliers())))
                .orElse(null);
    if (safe == null || beyond == null) {
      return;
    }
    tried.add(List.of(safe, beyond));
    Point[] ends = {safe, beyond};
    double[] shares = {0, 1};
    for (int step = 0;
        step < LANDING_STEPS && cheapest().filter(point -> point.isWithin(CLOSE / 10)).isEmpty();
        step++) {
      // Whole decisions make a staircase, on which a secant can creep; every other step halves.
      double part =
          step % 2 == 1 ? 0.5 : Math.max(0.05, Math.min(0.95, crossing(ends[0], ends[1])));
      double share = shares[0] + (shares[1] - shares[0]) * part;
      Point between = between(safe, beyond, weight -> share, share);
      ends[between.isSafe() ? 0 : 1] = between;
      shares[between.isSafe() ? 0 : 1] = share;
      all.add(between);
    }
    // One decision in a frequent state can be a tall step. Moving weights apart finds the small
    // ones.
    KeyedRandom random = new KeyedRandom(tried.size());
    for (int step = 0; step < SCATTERED && !isDone() && ends[1].isWithin(CLOSE / 4); step++) {
      all.add(between(safe, beyond, weight -> 1 + SCATTER * (2 * random.nextOpen() - 1), 1));
    }
  }

  /** The share of the way at which the first requirement is missed, if all change evenly. */
  private static double crossing(Point inside, Point outside) {
    return IntStream.range(0, inside.shortfalls().length)
        .filter(i -> outside.shortfalls()[i] > 0)
        .mapToDouble(
            i -> inside.shortfalls()[i] / (inside.shortfalls()[i] - outside.shortfalls()[i]))
        .min()
        .orElse(1);
  }

  /**
   * The multipliers, if the costs of the nearest other policies bear them out. A run that fell
   * short of its optimum leaves them far off; then one is taken from those costs, and several are
   * unknown. A requirement that no policy has missed has no price.
   */
  private double[] prices(Point best) {
    double[] own = best.multipliers();
    ToDoubleFunction<Point> change = point -> point.cost() - best.cost();
    ToDoubleFunction<Point> predicted =
        point ->
            IntStream.range(0, own.length)
                .mapToDouble(i -> own[i] * (best.shortfalls()[i] - point.shortfalls()[i]))
                .sum();
    double[] ratios =
        all.stream()
            .filter(point -> Math.abs(change.applyAsDouble(point)) > CLOSE * Math.abs(best.cost()))
            .sorted(Comparator.comparingDouble(point -> Math.abs(change.applyAsDouble(point))))
            .limit(NEIGHBOURS)
            .mapToDouble(point -> change.applyAsDouble(point) / predicted.applyAsDouble(point))
            .filter(ratio -> ratio > 0 && Double.isFinite(ratio))
            .sorted()
            .toArray();
    // The slopes to either side of a curved frontier straddle the true one.
    boolean borneOut =
        ratios.length == 0 || (ratios[0] < AGREEMENT && ratios[ratios.length - 1] > 1 / AGREEMENT);
    double factor = borneOut ? 1 : own.length == 1 ? ratios[ratios.length / 2] : Double.NaN;
    return IntStream.range(0, own.length)
        .mapToDouble(
            i -> points.stream().anyMatch(point -> point.shortfalls()[i] > 0) ? factor * own[i] : 0)
        .toArray();
  }

  /** Takes the share of the way for each weight, and for the multipliers. */
  private Point between(Point from, Point to, IntToDoubleFunction shares, double share) {
    PolicyModel model = from.run().recipe().model();
    Scaling scaling = Objects.requireNonNullElse(from.policy().scaling(), model.unitScaling());
    double[] far =
        model
            .body()
            .rescale(
                to.run().warm().weights(),
                Objects.requireNonNullElse(to.policy().scaling(), scaling),
                scaling);
    FrozenPolicy policy =
        Freezer.freeze(model, scaling, mix(from.run().warm().weights(), far, shares));
    return measure(from.run(), policy, mix(from.multipliers(), to.multipliers(), each -> share));
  }

  private static double[] mix(double[] from, double[] to, IntToDoubleFunction share) {
    return IntStream.range(0, from.length)
        .mapToDouble(i -> from[i] + share.applyAsDouble(i) * (to[i] - from[i]))
        .toArray();
  }
}
