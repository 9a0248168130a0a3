package org.polgrad.learn.algorithm;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.knob;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.where;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Scan;
import org.polgrad.model.problem.RiskMeasure;
import org.polgrad.simulate.ClosedLoop;

/**
 * A whole path's loss under a risk: nothing until it ends, and then its part in the objective,
 * which holds the discounts. The threshold follows the training paths' own totals.
 */
final class RiskLoss extends PathLoss {
  /** The weight of each new batch in the threshold. */
  private static final double ADAPTATION = 0.1;

  private final Node knob = knob("risk threshold", 1);
  private final double[] threshold = new double[1];
  private final RiskMeasure.Aversion risk;
  private final Node total = input("total so far", 1);
  private final Node penalty;
  private final Node plainCost;
  private final Node terminal;

  RiskLoss(RiskMeasure.Aversion risk, ClosedLoop loop) {
    super(loop);
    this.risk = risk;
    penalty = loop.penalty();
    plainCost = sub(mul(loop.weight(), loop.cost()), penalty);
    terminal = mul(loop.weight(), loop.terminal());
  }

  /** The requirements' penalty, and the path's own loss if it stops here. */
  @Override
  Node each() {
    Node stops = mul(loop.alive(), not(loop.survives()));
    return add(penalty, where(stops, risk.contribution(add(total, plainCost), knob), Nodes.ZERO));
  }

  @Override
  Node last() {
    return loop.whileAlive(risk.contribution(add(total, terminal), knob));
  }

  @Override
  Node weight() {
    return Nodes.ONE;
  }

  @Override
  double discount() {
    return 1;
  }

  /** A critic is blind to the total so far, so it serves only as a baseline. */
  @Override
  double lambda(double asked) {
    return 1;
  }

  @Override
  Scan scan(List<Carry> carries, Scan.Loss loss) {
    List<Carry> all = new ArrayList<>(carries);
    all.add(new Carry(total, Nodes.ZERO, add(total, plainCost)));
    return new Scan(all, plainCost, terminal, loop.running(), loss);
  }

  @Override
  void attach(Batch batch) {
    batch.knobs.put(knob, threshold);
  }

  @Override
  void begin(Supplier<Batch> trial) {
    double change = risk.threshold(trial.get().tallyRow(0)) - threshold[0];
    threshold[0] += Double.isFinite(change) ? change : 0;
  }

  @Override
  double follow(Batch batch, double mean) {
    double change = risk.threshold(batch.tallyRow(0)) - threshold[0];
    threshold[0] += Double.isFinite(change) ? risk.step(change, ADAPTATION) : 0;
    return Arrays.stream(risk.contributions(batch.tallyRow(0))).average().orElseThrow();
  }

  @Override
  List<double[]> memory(double[] carried, double[] cost, double[] advantage) {
    return List.of(cost, advantage, threshold);
  }
}
