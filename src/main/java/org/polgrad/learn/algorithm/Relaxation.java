package org.polgrad.learn.algorithm;

import static org.polgrad.core.graph.Nodes.detach;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.core.yaml.Registry;
import org.polgrad.engine.Scan;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.Window;

/**
 * Backpropagation through choices, by the straight-through estimator (Bengio, Léonard and Courville
 * 2013). Paths take whole choices, but each choice's probability is charged with the cost and the
 * next state that the choice would give. That suits choices that move counts by small steps, as in
 * queues and bookings, and is exact for when to stop.
 */
public record Relaxation(double entropy) implements Algorithm {
  public static final Registry.Type<Algorithm> TYPE =
      new Registry.Type<>(
          "relaxed",
          training -> new Relaxation(Exploration.readEntropy(training)),
          Exploration.KEYS);

  @Override
  public Optional<String> obstacle(PolicyModel model) {
    return RelaxedChoices.obstacle(model.problem());
  }

  /** Whether a problem has choices, and they can be relaxed. */
  public static boolean fits(Problem problem) {
    return RelaxedChoices.obstacle(problem).isEmpty();
  }

  @Override
  public boolean differentiates(Decision decision) {
    return !decision.isCategorical();
  }

  @Override
  public Window window(WindowChoice windows) {
    return windows.overMemory(false, true);
  }

  @Override
  public Estimator estimator(EstimatorContext context) {
    RelaxedChoices choices = new RelaxedChoices(context.problem());
    Exploration exploration = new Exploration(context, entropy, choices.push());
    return new Pathwise.Backpropagation(
        context, exploration, policy -> choices.under(policy, exploration.leak)) {
      @Override
      Scan adapt(Scan scan) {
        return context.trainables().hasPathwisePart() ? scan : withoutFeedback(scan);
      }
    };
  }

  /**
   * Where a best policy switches, its choices are equally good, so its response to the state adds
   * nothing to the state's value but noise. The network's inputs pass no gradient.
   */
  private static Scan withoutFeedback(Scan scan) {
    Set<Node> learned = Graphs.downstream(scan.roots(), node -> node.op() == Op.PARAM);
    return scan.map(
        new Rewriter(
            (original, copy) -> {
              if (copy.op() != Op.DENSE
                  || copy.arg(0).op() != Op.PARAM
                  || learned.contains(original.arg(1))) {
                return copy;
              }
              List<Node> args = new ArrayList<>(copy.args());
              args.set(1, detach(args.get(1)));
              return copy.with(args);
            }));
  }
}
