package org.polgrad.bench;

import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Workspace;
import org.polgrad.learn.algorithm.Estimator;
import org.polgrad.learn.algorithm.Pathwise;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.simulate.Window;
import org.polgrad.testing.Fixtures;
import org.polgrad.testing.Trial;

/** Prints the seconds for one forward and backward projection of 128 rows of 24 variables. */
public final class ProjectionSpeed {
  private ProjectionSpeed() {}

  /** Takes the number of constraint rows: 1 is a budget. scripts/peers builds the same sets. */
  public static void main(String[] args) {
    PolicyModel model =
        Fixtures.model(
            Fixtures.config(
                """
                problem:
                  state: {y: {initial: "normal(ones(24), 1)"}}
                  decisions: {x: {size: 24, min: 0}}
                  constraints: [%s]
                  cost: sum(x^2)
                  horizon: 1
                policy: {parameters: {shift: zeros(24)}, decisions: {x: y + shift}}
                """
                    .formatted(
                        IntStream.range(1, Integer.parseInt(args[0]) + 1)
                            .mapToObj(
                                row -> "'(1 + sin(" + row + " * (arange(24) + 1))) @ x <= 10'")
                            .collect(Collectors.joining(", ")))));
    try (Engine engine = Fixtures.engine("simd", Precision.FLOAT32);
        Workspace workspace = engine.open(model.parameterNodes())) {
      Estimator estimator =
          Pathwise.estimator(
              model,
              Trial.unscaled(model, new Window(1, 1, false, Scale.unit(24))),
              128,
              workspace,
              engine.precision());
      AtomicLong key = new AtomicLong();
      System.out.println(
          1 / Throughput.rate(() -> estimator.estimate(key.incrementAndGet(), 0, 1), 4));
    }
  }
}
