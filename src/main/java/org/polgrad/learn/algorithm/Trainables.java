package org.polgrad.learn.algorithm;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.Use;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.Parameter;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.value.ValueFunction;
import org.polgrad.simulate.probe.Examples;

/** All that one training run adjusts: the policy's weights, then any critic's. */
public final class Trainables {
  private final PolicyModel model;
  private final Algorithm algorithm;
  private final @Nullable ValueFunction critic;

  private final @Nullable Examples examples;

  public Trainables(PolicyModel model, Algorithm algorithm, @Nullable Examples examples) {
    this.examples = examples;
    this.model = model;
    this.algorithm = algorithm;
    this.critic = algorithm.hasCritic() ? new ValueFunction(model) : null;
  }

  public PolicyModel model() {
    return model;
  }

  public Algorithm algorithm() {
    return algorithm;
  }

  public @Nullable Examples examples() {
    return examples;
  }

  /** The decisions that get no pathwise gradient. */
  public Set<Decision> scored() {
    return model.problem().decisions().stream()
        .filter(decision -> !algorithm.differentiates(decision))
        .collect(Collectors.toSet());
  }

  /** Whether some decision's gradient flows back through later periods. */
  public boolean hasPathwisePart() {
    return model.problem().decisions().stream().anyMatch(algorithm::differentiates);
  }

  public @Nullable ValueFunction critic() {
    return critic;
  }

  public Node criticInputs() {
    return critic == null ? zeros(0) : critic.inputs();
  }

  public List<Parameter> parameters() {
    return critic == null
        ? model.body().parameters()
        : Stream.concat(model.body().parameters().stream(), critic.parameters().stream()).toList();
  }

  public List<Node> parameterNodes() {
    return parameters().stream().map(Parameter::node).toList();
  }

  public double[] initialWeights(long seed) {
    double[] policy = model.body().initialWeights(Use.POLICY_WEIGHTS.key(seed));
    return critic == null
        ? policy
        : join(policy, critic.initialWeights(Use.CRITIC_WEIGHTS.key(seed)));
  }

  public double[] policyPart(double[] weights) {
    return Arrays.copyOf(weights, model.weightCount());
  }

  /** The value function among these weights, if there is one, and it is a finite mean of costs. */
  public @Nullable FrozenPolicy frozenValue(double[] weights, Calibration calibration) {
    double[] own = Arrays.copyOfRange(weights, model.weightCount(), weights.length);
    return critic != null
            && model.problem().objective().risk().isAdditive()
            && Arrays.stream(own).allMatch(Double::isFinite)
        ? critic.freeze(calibration.value(), own)
        : null;
  }

  /** These weights with those of an earlier value function, where that fits. */
  public double[] withValue(
      double[] weights, @Nullable FrozenPolicy value, Calibration calibration) {
    return critic == null || value == null
        ? weights
        : critic
            .weightsOf(value, calibration.value())
            .map(own -> join(policyPart(weights), own))
            .orElse(weights);
  }

  /** The weights that compute the same under another calibration. */
  public double[] rescale(double[] weights, Calibration from, Calibration to) {
    double[] policy = model.body().rescale(policyPart(weights), from.scaling(), to.scaling());
    if (critic == null) {
      return policy;
    }
    double[] own = Arrays.copyOfRange(weights, policy.length, weights.length);
    return join(policy, critic.rescale(own, from.value(), to.value()));
  }

  private static double[] join(double[] first, double[] second) {
    return concat(constant(first), constant(second)).values();
  }
}
