package org.polgrad.model.value;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.detach;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.sum;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.core.support.BadInputException;
import org.polgrad.model.policy.Activation;
import org.polgrad.model.policy.Features;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.Network;
import org.polgrad.model.policy.Parameter;
import org.polgrad.model.policy.Perceptron;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.PolicySpec;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.policy.Scaling;
import org.polgrad.model.policy.SharedNetwork;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;

/**
 * The cost that follows a state, as a network learns it beside a policy. It reads the whole state,
 * whatever the policy may read. Unless paths can stop, it may be off by a constant in each period,
 * so only differences between states of one period mean anything.
 */
public final class ValueFunction {
  private static final String NAME = "value";

  private static final List<Integer> HIDDEN = List.of(32, 32);
  private static final List<Integer> HIDDEN_PER_ITEM = List.of(16, 16);

  private final Problem problem;
  private final Node inputs;
  private final Perceptron perceptron;

  /** Under a shared policy the value is a sum over the items, by weights that they share too. */
  private final @Nullable SharedNetwork items;

  public ValueFunction(PolicyModel model) {
    problem = model.problem();
    PolicySpec spec = model.spec();
    Node own = model.body().features();
    Node standard = concat(Features.standard(problem, spec));
    Node hidden = concat(problem.states().stream().filter(State::hidden).toList(), State::input);
    items =
        model.body() instanceof SharedNetwork shared && spec.derived()
            ? shared.scoringItems(NAME + ".", HIDDEN_PER_ITEM)
            : null;
    boolean full = Network.readsDerived(problem, spec) && !problem.isDecentralised();
    boolean listed = spec.features() != null || problem.isDecentralised();
    inputs =
        items != null || !model.body().sizes().isAll(1)
            ? own
            : concat(full ? own : listed ? concat(standard, own) : standard, hidden);
    perceptron = new Perceptron(NAME + ".", inputs.size(), HIDDEN, Activation.RELU, 1);
  }

  public Node inputs() {
    return inputs;
  }

  public List<Parameter> parameters() {
    return items == null ? perceptron.parameters() : items.parameters();
  }

  public double[] initialWeights(long key) {
    return items == null ? perceptron.initialWeights(key) : items.initialWeights(key);
  }

  /** The weights that compute the same in other units. */
  public double[] rescale(double[] weights, Scaling from, Scaling to) {
    return items == null
        ? perceptron.rescale(weights, from, to)
        : items.rescale(weights, perTerm(items, from), perTerm(items, to));
  }

  /** The value of the present state. No gradient flows from it into the state. */
  public Node value(Scaling scaling) {
    return Rewriter.replacing(Map.of(inputs, detach(inputs))).apply(estimate(scaling));
  }

  private Node estimate(Scaling scaling) {
    return items == null
        ? scaling.decisions().restore(perceptron.apply(scaling.features().standardise(inputs)))
        : sum(items.proposal(perTerm(items, scaling)));
  }

  /** The units of each of some independent terms whose sum has the given ones. */
  private static Scaling perTerm(SharedNetwork network, Scaling whole) {
    int terms = network.items() + 1;
    Scale total = whole.decisions();
    return new Scaling(
        whole.features(),
        new Scale(
            fill(constant(total.centre()[0] / terms), terms).values(),
            fill(constant(total.spread()[0] / Math.sqrt(terms)), terms).values()));
  }

  /** The form in which it travels with a policy. */
  public FrozenPolicy freeze(Scaling scaling, double[] weights) {
    return Freezer.freeze(problem, NAME, estimate(scaling), parameters(), weights, scaling);
  }

  /** The weights of a frozen one in given units, if it has this one's shape. */
  public Optional<double[]> weightsOf(FrozenPolicy frozen, Scaling units) {
    Scaling own = requireNonNull(frozen.scaling());
    List<List<Integer>> shapes =
        frozen.weights().stream().map(FrozenPolicy.Weights::shape).toList();
    return shapes.equals(parameters().stream().map(Parameter::shape).toList())
        ? Optional.of(rescale(frozen.joinedWeights(), own, units))
        : Optional.empty();
  }

  /** A policy's value in a problem's own terms, if it has one that fits the problem. */
  public static Optional<Node> of(FrozenPolicy policy, Problem problem) {
    try {
      return Optional.ofNullable(policy.value())
          .map(value -> Freezer.bind(value, problem, false).apply(value.outputs().get(0).node()));
    } catch (BadInputException readsWhatTheProblemLacks) {
      return Optional.empty();
    }
  }
}
