package org.polgrad.gradient;

import static java.util.Objects.requireNonNull;
import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.constant;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.expr.Node;
import org.polgrad.policy.Parameter;
import org.polgrad.policy.PolicyModel;
import org.polgrad.random.Purpose;

/** All that one training run adjusts: the policy's weights, then any critic's. */
public final class Learner {
  private final PolicyModel model;
  private final Route route;
  private final @Nullable Critic critic;

  private final @Nullable Examples examples;

  public Learner(PolicyModel model, Route route) {
    this(model, route, null);
  }

  public Learner(PolicyModel model, Route route, @Nullable Examples examples) {
    this.examples = examples;
    this.model = model;
    this.route = route;
    this.critic = route.method() == Method.REINFORCE ? new Critic(model) : null;
  }

  public PolicyModel model() {
    return model;
  }

  public Route route() {
    return route;
  }

  public @Nullable Critic critic() {
    return critic;
  }

  public List<Parameter> parameters() {
    return critic == null
        ? model.body().parameters()
        : Stream.concat(
                model.body().parameters().stream(), critic.perceptron().parameters().stream())
            .toList();
  }

  public List<Node> parameterNodes() {
    return parameters().stream().map(Parameter::node).toList();
  }

  public double[] initialWeights(long seed) {
    double[] policy = model.body().initialWeights(Purpose.WEIGHTS.key(seed, 0));
    return critic == null
        ? policy
        : join(policy, critic.perceptron().initialWeights(Purpose.WEIGHTS.key(seed, 1)));
  }

  public double[] policyPart(double[] weights) {
    return Arrays.copyOf(weights, model.weightCount());
  }

  /** The weights that compute the same under another calibration. */
  public double[] rescale(double[] weights, Calibration from, Calibration to) {
    double[] policy = model.body().rescale(policyPart(weights), from.scaling(), to.scaling());
    return critic == null
        ? policy
        : join(
            policy,
            critic
                .perceptron()
                .rescale(
                    Arrays.copyOfRange(weights, policy.length, weights.length),
                    from.value(),
                    to.value()));
  }

  public Estimator estimator(Setup setup) {
    return switch (route.method()) {
      case REINFORCE -> new Reinforce(setup, route, requireNonNull(critic));
      case REGENERATIVE -> new Regenerative(setup, route);
      case ALL_ACTIONS -> new AllActions(setup, route);
      case PATHWISE, AUTO -> new Pathwise(setup);
      case FORWARD -> new Forward(setup);
      case IMITATE -> new Imitation(setup, requireNonNull(examples));
      case FINITE_DIFFERENCE, SPSA -> new Differences(setup, route.method() == Method.SPSA);
      case FIBONACCI -> new Fibonacci(setup);
      case KNOWLEDGE_GRADIENT -> new KnowledgeGradient(setup);
      case MONTE_CARLO -> new MonteCarlo(setup);
    };
  }

  private static double[] join(double[] first, double[] second) {
    return concat(constant(first), constant(second)).values();
  }
}
