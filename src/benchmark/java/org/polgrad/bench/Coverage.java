package org.polgrad.bench;

import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.polgrad.core.support.Text;
import org.polgrad.simulate.evaluate.CostSample;
import org.polgrad.simulate.evaluate.Interval;
import org.polgrad.testing.Fixtures;

/** How often each kind of interval holds a known value, over seeded repeats. */
public final class Coverage {
  public static final double RIVERSWIM = 8027.1070;
  public static final double ADMIT_ALL = 0.784499;
  private static final int REPEATS = 500;

  private Coverage() {}

  private static List<Interval> repeat(int repeats, IntFunction<Interval> interval) {
    return IntStream.rangeClosed(1, repeats).mapToObj(interval).toList();
  }

  /** Of the policy that always swims right, which is optimal. */
  public static List<Interval> riverSwim(String kind, int calls, int repeats) {
    return repeat(
        repeats,
        seed ->
            Fixtures.train(
                    Fixtures.shipped(
                        "riverswim",
                        "policy.decisions.swim=right",
                        "baselines=null",
                        "training.seed=" + seed,
                        "evaluation={paths: "
                            + (kind.equals("student") ? 256 : 2)
                            + ", range: [0, 10000], calls: "
                            + calls
                            + ", interval: "
                            + kind
                            + "}"))
                .policy()
                .interval());
  }

  public static List<Interval> planned(String mode, int calls, int repeats) {
    return repeat(
        repeats,
        seed ->
            Fixtures.solve(
                    Fixtures.shipped(
                        "riverswim",
                        "evaluation.paths=2",
                        "training.seed=" + seed,
                        "baselines={pac: {type: pac, range: [0, 10000], calls: "
                            + calls
                            + ", method: "
                            + mode
                            + "}}"))
                .baselines()
                .get(0)
                .interval());
  }

  public static List<Interval> admission(int repeats) {
    return repeat(
        repeats,
        seed ->
            Fixtures.solve(
                    Fixtures.shipped(
                        "admission",
                        "baselines.optimal=null",
                        "evaluation={paths: 32, periods: 500, warmup: 200}",
                        "training.seed=" + seed))
                .baselines()
                .get(0)
                .interval());
  }

  /** A series of 2,000 with mean 0, in which each value keeps a share of the last. */
  static List<Interval> series(double memory, int repeats) {
    Random random = new Random(0);
    return repeat(
        repeats,
        seed ->
            new CostSample(
                    DoubleStream.iterate(0, last -> memory * last + random.nextGaussian())
                        .skip(200)
                        .limit(2000)
                        .toArray(),
                    true,
                    1)
                .interval(0.95));
  }

  public static double share(List<Interval> intervals, double truth) {
    return (double) intervals.stream().filter(interval -> interval.contains(truth)).count()
        / intervals.size();
  }

  public static double width(Interval interval) {
    return interval.high() - interval.low();
  }

  private static void print(String name, List<Interval> intervals, double truth) {
    System.out.println(
        Text.format("| %s | %d | %.1f%% |", name, intervals.size(), 100 * share(intervals, truth)));
  }

  public static void main(String[] args) {
    System.out.println("| Interval, at 95% | Repeats | Covered |\n|---|--:|--:|");
    print("`student`, admission's long-run average", admission(REPEATS), ADMIT_ALL);
    for (double memory : new double[] {0.5, 0.9}) {
      print("Bootstrap, a series with correlation " + memory, series(memory, 4 * REPEATS), 0);
    }
    for (String kind :
        List.of(
            "student",
            "hoeffding",
            "bernstein",
            "local-hoeffding",
            "local-bernstein",
            "weissman")) {
      print("`" + kind + "`, RiverSwim", riverSwim(kind, 20_000, REPEATS), RIVERSWIM);
    }
    for (String mode : List.of("lgcv", "ddv", "fiechter")) {
      print("`pac` by `" + mode + "`, RiverSwim", planned(mode, 3000, REPEATS), RIVERSWIM);
    }
  }
}
