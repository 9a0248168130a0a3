package org.polgrad.learn.algorithm;

import static org.polgrad.core.graph.Nodes.mul;

import java.util.List;
import java.util.function.Supplier;
import org.polgrad.core.graph.Node;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Scan;
import org.polgrad.model.problem.RiskMeasure;
import org.polgrad.simulate.ClosedLoop;

/** What training charges a path, period by period. For the mean that is each period's cost. */
sealed class PathLoss permits RiskLoss {
  final ClosedLoop loop;

  PathLoss(ClosedLoop loop) {
    this.loop = loop;
  }

  static PathLoss of(ClosedLoop loop) {
    return loop.problem().objective().risk() instanceof RiskMeasure.Aversion risk
        ? new RiskLoss(risk, loop)
        : new PathLoss(loop);
  }

  /** A period's loss, before {@link #weight}. */
  Node each() {
    return loop.cost();
  }

  /** The loss after the last period, likewise. */
  Node last() {
    return loop.terminal();
  }

  Node weight() {
    return loop.weight();
  }

  /** What the next period's loss weighs beside this one's. */
  double discount() {
    return loop.problem().horizon().discount();
  }

  /** The weight on sampled losses against a critic, where so much is asked for. */
  double lambda(double asked) {
    return asked;
  }

  /** Takes the loop's variables, and what to differentiate. It tallies the costs. */
  Scan scan(List<Carry> carries, Scan.Loss loss) {
    return new Scan(carries, mul(weight(), each()), mul(weight(), last()), loop.running(), loss);
  }

  void attach(Batch batch) {}

  /** Is offered a trial of the first batch. */
  void begin(Supplier<Batch> trial) {}

  /** The objective of a batch that has run, given its mean cost. */
  double follow(Batch batch, double mean) {
    return mean;
  }

  /** What an estimator keeps between updates, given its paths' variables and its running means. */
  List<double[]> memory(double[] carried, double[] cost, double[] advantage) {
    return List.of(carried, cost, advantage);
  }
}
