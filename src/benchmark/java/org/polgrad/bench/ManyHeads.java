package org.polgrad.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.polgrad.core.support.Text;
import org.polgrad.learn.loop.Event;
import org.polgrad.testing.Fixtures;

/** Times an update of head credit on one thread, for 20 wearing parts and for ten times as many. */
public final class ManyHeads {
  private static final String MAINTENANCE =
      """
      problem:
        constants: {n: 20}
        state:
          wear: {initial: "integers(ones(n), 5)"}
        decisions:
          job: {choices: [leave, renew], size: n, budget: {limit: n / 10, prices: {renew: 1}}}
        exogenous:
          worse: bernoulli(0.2 * ones(n))
        cost: 3 * sum(job) + 10 * sum(wear == 5)
        next:
          wear: if(job == renew, 1, min(wear + worse, 5))
        horizon: 80
      """;

  private ManyHeads() {}

  public static void main(String[] args) {
    System.out.println("| Policy | 20 parts, ms | 200 parts, ms | Ratio |\n|---|--:|--:|--:|");
    for (String policy : List.of("{type: mlp}", "{type: shared, hidden: [16, 16]}")) {
      double few = milliseconds(policy, 20, 200);
      double many = milliseconds(policy, 200, 30);
      System.out.println(
          Text.format("| `%s` | %.1f | %.1f | %.1f |", policy, few, many, many / few));
    }
  }

  /** The median over the second half of a run. */
  private static double milliseconds(String policy, int parts, int updates) {
    List<Long> times = new ArrayList<>();
    Fixtures.fit(
        Fixtures.config(
            MAINTENANCE,
            "problem.constants.n=" + parts,
            "policy=" + policy,
            "training.updates=" + updates),
        event -> {
          if (event instanceof Event.Updated) {
            times.add(System.nanoTime());
          }
        });
    return IntStream.range(updates / 2, updates)
        .mapToDouble(i -> (times.get(i) - times.get(i - 1)) / 1e6)
        .sorted()
        .toArray()[updates / 4];
  }
}
