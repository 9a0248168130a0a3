package org.polgrad.bench;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.app.compare.Result;
import org.polgrad.baseline.Score;
import org.polgrad.core.support.Text;
import org.polgrad.testing.Fixtures;

/**
 * Online learning on the round-robin server, against the best of a grid of fixed slices on the same
 * jobs.
 */
public final class Server {
  private Server() {}

  public static void main(String[] args) {
    System.out.println(
        "| Run | Last slice | Cost | Best fixed slice | Its cost | Gap, % | Worst gap |\n"
            + "|---|--:|--:|--:|--:|--:|--:|");
    row("SPSA, two measurements", "server");
    row(
        "SPSA, one measurement",
        "server",
        "training.scheme=one-measurement",
        "training.updates=3000");
    row(
        "Monte Carlo over 11 slices",
        "server",
        "training.estimator=monte-carlo",
        "training.updates=3000");
    row("SPSA, two measurements, load changes", "server-changing");
  }

  private static void row(String name, String config, String... settings) {
    String grid =
        DoubleStream.of(0.40, 0.44, 0.48, 0.52)
            .mapToObj(
                slice -> "'" + slice + "': {type: formula, decisions: {slice: " + slice + "}}")
            .collect(Collectors.joining(", ", "baselines={", "}"));
    Function<Result, Score> best =
        result -> Collections.min(result.baselines(), Comparator.comparingDouble(Score::objective));
    List<Result> runs =
        IntStream.rangeClosed(1, 3)
            .parallel()
            .mapToObj(
                seed ->
                    Fixtures.train(
                        Fixtures.shipped(
                            config,
                            Stream.concat(
                                    Stream.of(grid, "training.seed=" + seed), Stream.of(settings))
                                .toArray(String[]::new))))
            .sorted(Comparator.comparingDouble(result -> best.apply(result).gap().percent()))
            .toList();
    Result median = runs.get(1);
    System.out.println(
        Text.format(
            "| %s | %.2f | %.4f | %s | %.4f | %+.2f | %+.2f |",
            name,
            median.policy().parameters().get(0).values()[0],
            median.policy().objective(),
            best.apply(median).name(),
            best.apply(median).objective(),
            best.apply(median).gap().percent(),
            best.apply(runs.get(2)).gap().percent()));
  }
}
