package org.polgrad.model.policy;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.external;
import static org.polgrad.core.yaml.Shape.Plain.TEXT;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.model.plugin.BlockFunction;
import org.polgrad.model.problem.Problem;

/** A user's DJL block on scaled features. */
final class CustomBlock implements Body {
  static final Registry.Type<Form> TYPE =
      new Registry.Type<>(
          "block", CustomBlock::read, keys(key("block", TEXT, "The name of a DJL block.")));

  private final Node features;
  private final BlockFunction block;
  private final Parameter weights;
  private final int outputs;

  private static Form read(Entry policy) {
    String name = policy.require("block", "its-name").text();
    return (problem, spec) -> new CustomBlock(problem, spec, name);
  }

  private CustomBlock(Problem problem, PolicySpec spec, String name) {
    features = concat(Features.parts(problem, spec));
    if (features.size() == 0) {
      throw spec.error("a block needs something to read", "Maybe list 'features'.");
    }
    outputs = problem.width();
    block = new BlockFunction(name, spec.place(), features.size(), outputs);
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
