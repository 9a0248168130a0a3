package org.polgrad.learn.algorithm;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.square;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.polgrad.core.distribution.Integers;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.core.yaml.Registry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Scan;
import org.polgrad.model.policy.Boltzmann;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scaling;
import org.polgrad.model.problem.Choices;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Gate;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.Runner;
import org.polgrad.simulate.Window;
import org.polgrad.simulate.probe.Examples;

/** Fits the policy to random rows of examples. */
public final class Imitation implements Algorithm {
  public static final Registry.Type<Algorithm> TYPE =
      new Registry.Type<>("imitate", training -> new Imitation(), Shape.keys());

  @Override
  public boolean fitsExamples() {
    return true;
  }

  @Override
  public int windowsPerUpdate(int weights) {
    return 0;
  }

  @Override
  public Window window(WindowChoice windows) {
    return windows.fresh(1);
  }

  /** Squared error in spreads for numbers, and cross-entropy for choices. */
  private static Node loss(PolicyModel model, Scaling scaling) {
    Problem problem = model.problem();
    // With a full leak, a proposal beyond a bound comes back unless the example lies on that bound.
    List<Node> proposals = model.relaxed(scaling, Nodes.ONE).proposals();
    List<Node> spreads = problem.perDecision(constant(scaling.decisions().spread()));
    Node loss = Nodes.ZERO;
    for (int i = 0; i < proposals.size(); i++) {
      Decision decision = problem.decisions().get(i);
      Choices choices = decision.choices();
      // Where a gate is closed, an example says nothing of what lies behind it.
      Node open =
          model.spec().gates().stream()
              .filter(gate -> gate.decision().equals(decision))
              .map(Gate::chosen)
              .reduce(Nodes.ONE, Nodes::mul);
      if (choices == null) {
        Node misses = square(div(sub(proposals.get(i), decision.input()), spreads.get(i)));
        loss = add(loss, sum(mul(misses, open)));
      } else {
        Node scores = proposals.get(i);
        // A head that its rank shuts out of the budget must still learn to want it.
        Node logs =
            (model.spec().ranked()
                    ? Boltzmann.independent(scores, scores, choices.allowed(), decision.size())
                    : Boltzmann.of(decision, scores, Nodes.ZERO))
                .logProbabilities();
        loss = sub(loss, mul(sum(mul(choices.indicate(decision.input()), logs)), open));
      }
    }
    Map<Node, Node> moves = new HashMap<>();
    model.spec().gates().forEach(gate -> moves.put(gate.choice().input(), gate.chosen()));
    return Rewriter.replacing(moves).apply(loss);
  }

  @Override
  public Estimator estimator(EstimatorContext context) {
    Examples examples = requireNonNull(context.trainables().examples());
    Node row = noise(new Integers(examples.rows()), 1, "example");
    Node loss = examples.at(row).apply(loss(context.model(), context.calibration().scaling()));
    List<Carry> time = List.of(new Carry(context.problem().time(), Nodes.ZERO, Nodes.ZERO));
    Scan scan = new Scan(time, loss, Nodes.ZERO, null, new Scan.Loss(loss, Nodes.ZERO, List.of()));
    Runner runner = new Runner(scan, context.workspace(), context.paths(), 1, "'training.batch'");
    return new Estimator() {
      /** Gives the mean loss, with the sign that shows it as positive. */
      @Override
      public double estimate(long key, int number, double progress) {
        runner.run(key);
        return context.problem().sign() * runner.batch.meanTally(0);
      }

      @Override
      public long steps() {
        return context.paths();
      }

      @Override
      public Optional<String> fault() {
        return context.fault(runner);
      }

      @Override
      public List<double[]> memory() {
        return List.of();
      }
    };
  }
}
