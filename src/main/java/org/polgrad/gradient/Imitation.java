package org.polgrad.gradient;

import static java.util.Objects.requireNonNull;
import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.div;
import static org.polgrad.expr.Nodes.mul;
import static org.polgrad.expr.Nodes.square;
import static org.polgrad.expr.Nodes.sub;
import static org.polgrad.expr.Nodes.sum;

import java.util.List;
import java.util.Optional;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Scan;
import org.polgrad.expr.Distribution;
import org.polgrad.expr.Node;
import org.polgrad.expr.Nodes;
import org.polgrad.policy.Boltzmann;
import org.polgrad.policy.Scaling;
import org.polgrad.problem.Decision;
import org.polgrad.problem.Problem;
import org.polgrad.simulation.Runner;

/**
 * Fits the policy to random rows of examples: squared error in spreads for numbers, cross-entropy
 * for choices.
 */
final class Imitation implements Estimator {
  private final Setup setup;
  private final Runner runner;

  Imitation(Setup setup, Examples examples) {
    this.setup = setup;
    Problem problem = setup.problem();
    Scaling scaling = setup.calibration().scaling();
    // With a full leak, a proposal beyond a bound comes back unless the example lies on that bound.
    List<Node> proposals = setup.model().relaxed(scaling, Nodes.ONE).proposals();
    List<Node> spreads = problem.perDecision(constant(scaling.decisions().spread()));
    Node loss = Nodes.ZERO;
    for (int i = 0; i < proposals.size(); i++) {
      Decision decision = problem.decisions().get(i);
      loss =
          decision.isCategorical()
              ? sub(
                  loss,
                  sum(
                      mul(
                          requireNonNull(decision.choices()).indicate(decision.input()),
                          Boltzmann.of(decision, proposals.get(i), Nodes.ZERO).logProbabilities())))
              : add(
                  loss, sum(square(div(sub(proposals.get(i), decision.input()), spreads.get(i)))));
    }
    loss = examples.at(Distribution.below(examples.rows(), "example")).apply(loss);
    runner =
        new Runner(
            new Scan(
                List.of(new Carry(problem.time(), Nodes.ZERO, Nodes.ZERO)),
                loss,
                Nodes.ZERO,
                null,
                new Scan.Loss(loss, Nodes.ZERO, List.of())),
            setup.workspace(),
            setup.paths(),
            1,
            "'training.batch'");
  }

  /** Gives the mean loss, with the sign that shows it as positive. */
  @Override
  public double estimate(long key, int number, double progress) {
    runner.run(key);
    return setup.problem().sign() * runner.batch.meanTally(0);
  }

  @Override
  public long steps() {
    return setup.paths();
  }

  @Override
  public Optional<String> fault() {
    return runner.fault(setup.weights(), setup.precision());
  }

  @Override
  public List<double[]> memory() {
    return List.of();
  }
}
