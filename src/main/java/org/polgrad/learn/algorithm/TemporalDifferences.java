package org.polgrad.learn.algorithm;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.detach;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.square;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.where;

import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.model.policy.Scaling;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.TrainingPaths;

/** Fits a value function to the periods of a window by TD(λ), from the last one back. */
final class TemporalDifferences {
  private static final int SQUARES = 0;
  private static final int PERIODS = 1;
  private static final int ERRORS = 2;

  private final ClosedLoop loop;
  private final PathLoss pathLoss;
  private final Node value;
  private final Node lastValue;
  private final double unit;
  private final Node nextValue = input("next value", 1);
  private final Node laterAdvantage = input("later advantage", 1);

  TemporalDifferences(EstimatorContext context, TrainingPaths paths, PathLoss pathLoss) {
    Scaling units = context.calibration().value();
    this.loop = paths.loop();
    this.pathLoss = pathLoss;
    value = loop.close(requireNonNull(context.trainables().critic()).value(units));
    lastValue = paths.areWhole() ? pathLoss.last() : value;
    unit = units.decisions().spread()[0];
  }

  Node value() {
    return value;
  }

  /** δ = target − V. */
  Node error(Node target) {
    return loop.whileAlive(detach(sub(target, value)));
  }

  /** γ V′ along the path. Nothing follows a stop, and the value follows a cut. */
  Node later() {
    return after(nextValue);
  }

  /** A = δ + γ λ A′. */
  Node advantage(Node error, Node lambda) {
    return add(error, after(mul(laterAdvantage, lambda)));
  }

  private Node after(Node later) {
    return where(loop.survives(), mul(later, pathLoss.discount()), Nodes.ZERO);
  }

  /**
   * It has the gradient of ½ (V − target)² for the target V + A, in units of V's spread.
   *
   * @param anchor the pull to zero on the values of a long-run average, which have no level of
   *     their own and would drift
   */
  Node loss(Node advantage, double anchor) {
    Node pull =
        loop.problem().horizon().isAverage()
            ? sub(advantage, mul(detach(value), anchor))
            : advantage;
    return neg(mul(value, mul(pull, 1 / unit)));
  }

  List<Carry> carries(Node error, Node advantage) {
    return List.of(
        total("squared errors", square(error)),
        total("live periods", loop.alive()),
        total("errors", error),
        new Carry(nextValue, lastValue, value),
        new Carry(laterAdvantage, Nodes.ZERO, advantage));
  }

  private static Carry total(String name, Node term) {
    Node sum = input(name, 1);
    return new Carry(sum, Nodes.ZERO, add(sum, term));
  }

  static double typicalError(Batch batch) {
    return Math.sqrt(batch.meanBackward(SQUARES) / batch.meanBackward(PERIODS));
  }

  static double meanError(Batch batch) {
    return batch.meanBackward(ERRORS) / batch.meanBackward(PERIODS);
  }
}
