package org.polgrad.bench;

import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.polgrad.app.compare.Result;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.support.Text;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.Interval;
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

  /**
   * The share of seeds on which a rule's interval holds its value, is warned of, and does either.
   */
  private static void printHard(
      String name, String problem, double truth, int repeats, IntFunction<String> setting) {
    int[] counts = new int[3];
    for (int seed = 1; seed <= repeats; seed++) {
      Result result =
          Fixtures.solve(
              Fixtures.config(
                  "{problem: {decisions: {u: {}}, "
                      + problem
                      + "}, baselines: {rule: {type: formula, decisions: {u: 0}}}}",
                  "training.seed=" + seed,
                  setting.apply(seed)));
      boolean covered = result.baselines().get(0).interval().contains(truth);
      boolean warned = !result.warnings().isEmpty();
      counts[0] += covered ? 1 : 0;
      counts[1] += warned ? 1 : 0;
      counts[2] += covered || warned ? 1 : 0;
    }
    System.out.println(
        Text.format(
            "| %s | %d | %.1f%% | %.1f%% | %.1f%% |",
            name,
            repeats,
            100.0 * counts[0] / repeats,
            100.0 * counts[1] / repeats,
            100.0 * counts[2] / repeats));
  }

  /** A file of 4,000 rows with mean 1, of which each keeps a share of the last. */
  private static String record(double memory, int seed) {
    Random random = new Random(KeyedRandom.derive(0, seed));
    String rows =
        DoubleStream.iterate(0, last -> memory * last + random.nextGaussian())
            .skip(1000)
            .limit(4000)
            .mapToObj(value -> Double.toString(1 + value))
            .collect(Collectors.joining("\n", "x\n", "\n"));
    Path file = Fixtures.write(Path.of("target", "coverage.csv"), rows);
    return "problem.data={file: " + file + ", columns: {x: {}}, split: [0.25, 0.25, 0.5]}";
  }

  private static void hardCases() {
    System.out.println(
        "\n| Hard case, at 95% | Repeats | Covered | Warned of | Either |\n|---|--:|--:|--:|--:|");
    for (int sigma = 1; sigma <= 4; sigma++) {
      printHard(
          "Lognormal costs with σ = " + sigma + ", 4,000 paths",
          "exogenous: {x: 'lognormal(0, " + sigma + ")'}, cost: x + u, horizon: 1",
          Math.exp(sigma * sigma / 2.0),
          REPEATS,
          seed -> "evaluation.paths=4000");
    }
    printHard(
        "Pareto costs with index 1.5, 4,000 paths",
        "exogenous: {x: exponential(1 / 1.5)}, cost: exp(x) + u, horizon: 1",
        3,
        REPEATS,
        seed -> "evaluation.paths=4000");
    // An M/M/1 queue at load 0.95 holds 19 on average.
    printHard(
        "A queue at 95% load, 64 paths",
        "state: {q: 0}, exogenous: {x: bernoulli(0.95 / 1.95)}, cost: q + u, next: {q: 'max(q + 2 *"
            + " x - 1, 0)'}, horizon: infinite",
        19,
        REPEATS / 5,
        seed -> "evaluation.paths=64");
    printHard(
        "A season of 8,760 periods, 32 paths",
        "exogenous: {x: 'normal(0, 1)'}, cost: 10 + 5 * sin(2 * pi * t / 8760) + x + u, horizon:"
            + " infinite",
        10,
        REPEATS / 2,
        seed -> "evaluation.paths=32");
    for (double memory : new double[] {0.9, 0.99}) {
      printHard(
          "2,000 rows with correlation " + memory,
          "cost: x + u, horizon: infinite",
          1,
          REPEATS,
          seed -> record(memory, seed));
    }
    for (double discount : new double[] {0.9, 0.99}) {
      printHard(
          "2,000 rows with correlation 0.5, discounted by " + discount,
          "cost: x + u, horizon: infinite, discount: " + discount,
          1 / (1 - discount),
          REPEATS,
          seed -> record(0.5, seed));
    }
  }

  private static void print(String name, List<Interval> intervals, double truth) {
    System.out.println(
        Text.format("| %s | %d | %.1f%% |", name, intervals.size(), 100 * share(intervals, truth)));
  }

  /** With the argument "hard", only the second table. */
  public static void main(String[] args) {
    if (args.length == 0) {
      usualCases();
    }
    hardCases();
  }

  private static void usualCases() {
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
