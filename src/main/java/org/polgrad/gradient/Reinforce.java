package org.polgrad.gradient;

import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.detach;
import static org.polgrad.expr.Nodes.input;
import static org.polgrad.expr.Nodes.mul;
import static org.polgrad.expr.Nodes.neg;
import static org.polgrad.expr.Nodes.square;
import static org.polgrad.expr.Nodes.sub;
import static org.polgrad.expr.Nodes.where;

import java.util.List;
import java.util.function.Function;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Scan;
import org.polgrad.expr.Node;
import org.polgrad.expr.Nodes;
import org.polgrad.problem.Horizon;

/**
 * REINFORCE with a learned baseline and generalised advantage estimation (Schulman et al. 2016).
 * Decisions that are not scored keep their pathwise gradient, which also flows through the scored
 * ones' probabilities, so that the sum is one unbiased gradient.
 */
final class Reinforce extends WindowEstimator {
  private static final int SQUARES = 0;
  private static final int PERIODS = 1;

  /**
   * Differential values have no level of their own; without a pull to zero they drift and diverge.
   */
  private static final double ANCHOR = 0.03;

  private final Critic critic;
  private final boolean mixed;

  Reinforce(Setup setup, Route route, Critic critic) {
    super(setup, route.scored());
    this.critic = critic;
    this.mixed = route.hasPathwisePart(setup.problem());
  }

  @Override
  Scan.Loss loss(Node cost, Node terminal) {
    Horizon horizon = setup.problem().horizon();
    Node value = loop.close(critic.value(setup.calibration().value()));
    Node nextValue = input("next value", 1);
    Node laterAdvantage = input("later advantage", 1);
    Node squares = input("squared errors", 1);
    Node periods = input("live periods", 1);

    // δ = c − ρ + γ V′ − V and A = δ + γ λ A′. Nothing follows a stop; the critic follows a cut.
    Function<Node, Node> after =
        later -> where(loop.survives(), mul(later, horizon.discount()), Nodes.ZERO);
    Node error =
        loop.whileAlive(detach(sub(add(sub(loop.cost(), average), after.apply(nextValue)), value)));
    Node advantage = add(error, after.apply(mul(laterAdvantage, setup.tuning().lambda())));
    Node lastValue = setup.calibration().window().isWhole(horizon) ? loop.terminal() : value;

    Node score = mul(loop.close(exploration.policy.logProbability()), advantage);
    Node policyLoss = weighted(add(score, loop.close(exploration.penalty())));
    // Its gradient is that of ½ (V − target)² for the target V + A, in units of the value's spread.
    Node pull = horizon.isAverage() ? sub(advantage, mul(detach(value), ANCHOR)) : advantage;
    Node criticLoss =
        neg(mul(value, mul(pull, 1 / setup.calibration().value().decisions().spread()[0])));
    Node each =
        mul(add(mixed ? add(policyLoss, cost) : policyLoss, criticLoss), paths.costFactor());
    return new Scan.Loss(
        each,
        mixed ? terminal : Nodes.ZERO,
        List.of(
            new Carry(squares, Nodes.ZERO, add(squares, square(error))),
            new Carry(periods, Nodes.ZERO, add(periods, loop.alive())),
            new Carry(nextValue, lastValue, value),
            new Carry(laterAdvantage, Nodes.ZERO, advantage)));
  }

  @Override
  double advantage(Batch batch) {
    return Math.sqrt(batch.meanBackward(SQUARES) / batch.meanBackward(PERIODS));
  }
}
