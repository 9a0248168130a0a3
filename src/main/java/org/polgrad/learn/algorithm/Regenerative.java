package org.polgrad.learn.algorithm;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.detach;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.where;

import java.util.List;
import java.util.Optional;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Registry;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Scan;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.simulate.Window;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.simulate.probe.Trace;

/**
 * The likelihood-ratio gradient of a long-run average over cycles (Marbach and Tsitsiklis 2001). A
 * decision is weighed by the differential cost until the next visit to the recurrent state. The
 * window's tail lets the cycles that its learning periods began come to their end.
 */
record Regenerative(Place place, double entropy) implements Algorithm {
  static final Registry.Type<Algorithm> TYPE =
      new Registry.Type<>(
          "regenerative",
          training -> new Regenerative(training.place(), Exploration.readEntropy(training)),
          Exploration.KEYS);

  /** A state recurs if it comes back this often on the probe's paths. */
  private static final int LEAST_RETURNS = 20;

  /** A tail of this many mean cycles sees nearly every cycle end. */
  private static final int TAIL_CYCLES = 4;

  private static final int LONGEST_TAIL = 2000;

  @Override
  public Optional<String> obstacle(PolicyModel model) {
    return model.problem().horizon().isAverage() && PathSource.of(model.problem()).canRedraw()
        ? Optional.empty()
        : Optional.of(
            "regenerative estimates a long-run average on simulated paths, so it needs 'horizon:"
                + " infinite' with no discount and no data");
  }

  @Override
  public int windowsPerUpdate(int weights) {
    return 0;
  }

  @Override
  public double[] recurrentState(WindowChoice windows) {
    Trace.Recurrence cycle = windows.probe().recurrence();
    if (cycle.returns() < LEAST_RETURNS) {
      throw place.error(
          Text.format(
              "regenerative needs a state that recurs, but even the most frequent one, %s, came"
                  + " back only %d times on trial paths",
              Text.numbers(cycle.state()), cycle.returns()),
          "Maybe the state is continuous or keeps growing; use 'estimator: reinforce'.");
    }
    return cycle.state();
  }

  @Override
  public Window window(WindowChoice windows) {
    double cycle = windows.probe().recurrence().meanPeriods();
    return windows.withTail((int) Math.min(LONGEST_TAIL, Math.ceil(TAIL_CYCLES * cycle)));
  }

  @Override
  public Estimator estimator(EstimatorContext context) {
    return new WindowEstimator(context, entropy) {
      @Override
      Scan.Loss loss(Node cost, Node terminal) {
        Node next = loop.close(context.problem().nextState());
        Node away = sum(not(equal(next, constant(context.calibration().recurrent()))));
        Node later = input("rest of the cycle", 1);
        Node untilReturn = add(detach(sub(cost, average)), where(away, later, Nodes.ZERO));
        Node each =
            add(
                mul(loop.close(exploration.policy.logProbability()), untilReturn),
                loop.close(exploration.penalty()));
        return new Scan.Loss(
            mul(each, paths.costFactor()),
            Nodes.ZERO,
            List.of(new Carry(later, Nodes.ZERO, untilReturn)));
      }

      @Override
      double advantage(Batch batch) {
        return context.calibration().costUnit();
      }
    };
  }
}
