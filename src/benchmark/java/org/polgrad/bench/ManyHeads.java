package org.polgrad.bench;

import java.util.List;
import java.util.Map;
import org.polgrad.Experiment;
import org.polgrad.core.support.Text;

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
    for (String type : List.of("mlp", "shared")) {
      Map<String, ?> policy =
          Map.of("type", type, "hidden", type.equals("mlp") ? List.of(32, 32) : List.of(16, 16));
      double few = milliseconds(policy, 20, 200);
      double many = milliseconds(policy, 200, 30);
      System.out.println(
          Text.format(
              "| `%s`, %s | %.1f | %.1f | %.1f |",
              type, policy.get("hidden"), few, many, many / few));
    }
  }

  private static double milliseconds(Map<String, ?> policy, int parts, int updates) {
    return UpdateTime.milliseconds(
        Experiment.parse(MAINTENANCE)
            .on("cpu", "simd", 1)
            .with("problem.constants.n", parts)
            .with("policy", policy)
            .with("training.updates", updates));
  }
}
