package org.polgrad.policy;

import static org.polgrad.expr.Nodes.external;

import java.util.List;
import org.polgrad.expr.Node;
import org.polgrad.expr.Op;
import org.polgrad.plugin.BlockFunction;
import org.polgrad.problem.Problem;
import org.polgrad.support.BadInputException;

/** A user's DJL block on scaled features. */
final class CustomBlock implements Body {
  private final Node features;
  private final BlockFunction block;
  private final Parameter weights;
  private final int outputs;

  CustomBlock(Problem problem, PolicySpec spec) {
    features = Features.of(problem, spec.features());
    if (features.size() == 0) {
      throw new BadInputException(
          spec.place(), "a block needs something to read", "Maybe list 'features'.");
    }
    outputs = problem.width();
    block = new BlockFunction(spec.block(), spec.place(), features.size(), outputs);
    weights = Parameter.free("block", block.initialWeights(0).length);
  }

  @Override
  public List<Parameter> parameters() {
    return List.of(weights);
  }

  @Override
  public Node features() {
    return features;
  }

  @Override
  public Node proposal(Scaling scaling) {
    return scaling
        .decisions()
        .restore(
            external(
                Op.TENSOR,
                block,
                outputs,
                scaling.features().standardise(features),
                weights.node()));
  }

  @Override
  public double[] initialWeights(long key) {
    return block.initialWeights(key);
  }
}
