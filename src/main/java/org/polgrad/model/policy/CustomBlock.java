package org.polgrad.model.policy;

import static org.polgrad.core.graph.Nodes.external;

import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.model.plugin.BlockFunction;
import org.polgrad.model.problem.Problem;

/** A user's DJL block on scaled features. */
final class CustomBlock implements Body {
  private final Node features;
  private final BlockFunction block;
  private final Parameter weights;
  private final int outputs;

  CustomBlock(Problem problem, PolicySpec spec) {
    features = Features.of(problem, spec.features());
    if (features.size() == 0) {
      throw spec.place().error("a block needs something to read", "Maybe list 'features'.");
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
    Node standard = scaling.features().standardise(features);
    return scaling
        .decisions()
        .restore(external(Op.TENSOR, block, outputs, standard, weights.node()));
  }

  @Override
  public double[] initialWeights(long key) {
    return block.initialWeights(key);
  }
}
