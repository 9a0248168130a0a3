package org.polgrad.learn.algorithm;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.mul;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.polgrad.core.graph.Node;
import org.polgrad.core.yaml.Registry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.Window;

/** Backpropagates through the policy, the feasibility layer, the transition and the cost. */
public class Pathwise implements Algorithm {
  static final Registry.Type<Algorithm> TYPE =
      new Registry.Type<>("pathwise", training -> new Pathwise(), Shape.keys());

  @Override
  public Optional<String> obstacle(PolicyModel model) {
    for (Decision decision : model.problem().decisions()) {
      if (decision.isCategorical()) {
        return Optional.of(
            "'" + decision.name() + "' is categorical, so it has no pathwise gradient");
      }
    }
    boolean opaque = model.problem().isBlackBox();
    return Optional.of("a Simulator has no pathwise gradient").filter(text -> opaque);
  }

  @Override
  public boolean differentiates(Decision decision) {
    return true;
  }

  @Override
  public Window window(WindowChoice windows) {
    return windows.overMemory(true, true);
  }

  @Override
  public Estimator estimator(EstimatorContext context) {
    return new Backpropagation(context);
  }

  /** The estimator on its own, outside a training run. */
  public static Estimator estimator(
      PolicyModel model,
      Calibration calibration,
      int paths,
      Workspace workspace,
      Precision precision) {
    Trainables trainables = new Trainables(model, new Pathwise(), null);
    return new Backpropagation(
        new EstimatorContext(trainables, calibration, paths, workspace, precision));
  }

  static class Backpropagation extends WindowEstimator {
    Backpropagation(EstimatorContext context) {
      super(context, 0);
    }

    Backpropagation(
        EstimatorContext context,
        Exploration exploration,
        Function<PolicyModel.Sampled, Problem> simulated) {
      super(context, exploration, simulated);
    }

    @Override
    Scan.Loss loss(Node cost, Node terminal) {
      Node each = add(cost, weighted(loop.close(exploration.penalty())));
      return new Scan.Loss(mul(each, paths.costFactor()), terminal, List.of());
    }
  }
}
