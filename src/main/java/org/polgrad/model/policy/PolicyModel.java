package org.polgrad.model.policy;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.detach;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.sum;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.polgrad.core.distribution.Normal;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.support.Text;
import org.polgrad.model.data.SeriesSizes;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.FeasibleSet;
import org.polgrad.model.problem.Gate;
import org.polgrad.model.problem.Information;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;

/**
 * A policy with its weights left open: a body, and the layers that make its proposals decisions.
 */
public final class PolicyModel {

  /** Less noise than this would hardly ever change a rounded decision. */
  private static final double LEAST_INTEGER_NOISE = 0.3;

  private static final double FREE_DEVIATIONS = 3;

  /**
   * The policy as pathwise gradients see it.
   *
   * @param proposals feasible but not rounded; for a categorical decision, its scores
   * @param infeasibility the squared distance, in spreads, by which the proposals lay out of reach
   */
  public record Relaxed(List<Node> proposals, Node infeasibility) {}

  /**
   * The policy with some decisions drawn at random.
   *
   * @param proposals before any noise; for a categorical decision, its scores
   * @param logProbability of what was drawn
   * @param probabilities of every choice of every categorical decision
   * @param divergence of the choices' distribution from the one that training began with
   */
  public record Sampled(
      Controller controller,
      List<Node> proposals,
      Node logProbability,
      Node probabilities,
      Node divergence,
      Node infeasibility) {}

  private final Problem problem;
  private final PolicySpec spec;
  private final Body body;

  /** Its {@link #problem} also has any memory, and last a choice for each of the gates. */
  public PolicyModel(Problem stated, PolicySpec spec) {
    Problem gated = spec.memory().addTo(stated);
    for (Gate gate : spec.gates()) {
      gated = gate.addTo(gated);
    }
    this.problem = gated;
    this.spec = spec;
    this.body = spec.form().body(gated, spec);
  }

  /** Refuses a policy that reads a hidden state, or more than a decision sees. */
  public void requirePermitted() {
    for (State state : new Information(problem, null).beyond(proposals(unitScaling()))) {
      throw state.hidden()
          ? spec.error(
              "the policy reads the hidden state '" + state.name() + "'",
              "Maybe leave it out. A baseline may read it, to show what knowing it is worth.")
          : spec.error(
              "a decision reads more of '" + state.name() + "' than its 'sees' lists",
              isFormula() ? "Maybe add it there." : "Maybe use 'type: mlp'.");
    }
  }

  /** What its decisions may read, which is also all that its rivals may. */
  public Information information() {
    if (spec.features() == null || isFormula()) {
      return new Information(problem, null);
    }
    return new Information(
        problem,
        problem.isDecentralised() ? concat(Features.parts(problem, spec)) : body.features());
  }

  private PolicyModel(Problem problem, PolicySpec spec, Body body) {
    this.problem = problem;
    this.spec = spec;
    this.body = body;
  }

  /** The policy that takes the listed decisions where there are any. It must not squash. */
  public PolicyModel overriddenBy(DecisionList list) {
    return new PolicyModel(problem, spec, new Overridden(problem, spec.gates().size(), body, list));
  }

  /**
   * The policy on a problem in whose training the small series of a panel count for more than their
   * costs.
   */
  public PolicyModel evenAcrossSeries() {
    SeriesSizes sizes = problem.sizes();
    return sizes == null || body.sizes().isAll(1) || !problem.objective().isMeanOnly()
        ? this
        : new PolicyModel(problem.on(problem.data().with(sizes.evened())), spec);
  }

  public Problem problem() {
    return problem;
  }

  public PolicySpec spec() {
    return spec;
  }

  public Body body() {
    return body;
  }

  /** Its form in words. Weights mean the same only in policies that agree on it. */
  public String form() {
    return spec.type().name()
        + (spec.derived() ? ", " + Text.word(spec.defaults()) + " features" : "")
        + (spec.gates().isEmpty() ? "" : ", gated")
        + (squashes() ? ", squashed" : "")
        + (spec.ranked() ? ", ranked" : "")
        + (body instanceof Overridden ? ", under a table" : "");
  }

  /** Whether it or its problem is written on DJL arrays. */
  public boolean needsDjl() {
    return problem.needsDjl() || body instanceof CustomBlock;
  }

  public boolean isFormula() {
    return body instanceof Formula;
  }

  /**
   * Whether the decisions' scale must stay as it is, because weights cannot make up for a change.
   */
  public boolean squashes() {
    return spec.feasibility() == PolicySpec.Feasibility.SQUASH;
  }

  public List<Node> parameterNodes() {
    return body.parameters().stream().map(Parameter::node).toList();
  }

  public int weightCount() {
    return parameterNodes().stream().mapToInt(Node::size).sum();
  }

  /** Why a method that takes at most so many weights cannot train it, if it has more. */
  public Optional<String> overWeightLimit(String method, int most) {
    String excess = "%s takes at most %d weight(s), and the policy has %d";
    return Optional.of(Text.format(excess, method, most, weightCount()))
        .filter(text -> weightCount() > most);
  }

  /**
   * The relaxed policy. A projection has no gradient outside its set, so a proposal there would
   * stay for good. The given share of the gradient leaks through to it, and training charges for
   * {@link Relaxed#infeasibility}. Together they hold a proposal near a bound that binds, and bring
   * it back from one that does not.
   */
  public Relaxed relaxed(Scaling scaling, Node leak) {
    return layer(proposals(scaling), scaling).relaxed(leak, decision -> Nodes.ZERO);
  }

  /** Feasible and whole decisions; for a categorical one, its scores. */
  List<Node> settled(Scaling scaling) {
    return layer(proposals(scaling), scaling).settled(!isFormula());
  }

  private List<Node> proposals(Scaling scaling) {
    List<Node> proposals = problem.perDecision(body.proposal(scaling));
    for (int i = 0; i < proposals.size(); i++) {
      Decision decision = problem.decisions().get(i);
      Node own = mul(proposals.get(i), decision.isCategorical() ? 1 / spec.temperature() : 1);
      proposals.set(
          i, decision.input() == spec.memory().next() ? spec.memory().withKept(own) : own);
    }
    return proposals;
  }

  /**
   * A network learns what to propose to any layer. A formula means the nearest feasible point,
   * unless that takes too long for its many items.
   */
  public FeasibleSet feasible() {
    return (isFormula() && problem.breadth() == 1)
            || !spec.isFitted()
            || spec.feasibility() == PolicySpec.Feasibility.PROJECT
        ? problem.feasible().nearest()
        : problem.feasible();
  }

  private FeasibilityLayer layer(List<Node> proposals, Scaling scaling) {
    return new FeasibilityLayer(
        problem,
        feasible(),
        proposals,
        isFormula() && squashes() ? Scale.unit(problem.width()) : scaling.decisions(),
        body.sizes(),
        squashes());
  }

  /**
   * The policy with a Boltzmann head on each categorical decision, and a Gaussian head on each
   * numeric one that is scored. The others are relaxed.
   *
   * @param noise a Gaussian head's standard deviation, in spreads
   * @param push what is added to the scores when choices are drawn
   */
  public Sampled sampled(Scaling scaling, Set<Decision> scored, Node leak, Node noise, Node push) {
    List<Node> means = proposals(scaling);
    List<Node> spreads =
        problem.perDecision(mul(constant(scaling.decisions().spread()), body.sizes()));
    List<Node> drawn = new ArrayList<>(means);
    Node logProbability = Nodes.ZERO;
    for (int i = 0; i < means.size(); i++) {
      Decision decision = problem.decisions().get(i);
      if (decision.isCategorical() || !scored.contains(decision)) {
        continue;
      }
      Node deviation =
          max(mul(spreads.get(i), noise), constant(decision.integer() ? LEAST_INTEGER_NOISE : 0));
      Node draw = noise(new Normal(), decision.size(), "noise on " + decision.name());
      drawn.set(i, detach(add(means.get(i), mul(deviation, draw))));
      // It has the gradient of the log-density at the drawn value.
      logProbability = add(logProbability, sum(mul(means.get(i), div(draw, deviation))));
    }
    // A noisy decision stays on its bound only if its mean lies well beyond it.
    Function<Decision, Node> margin =
        decision -> scored.contains(decision) ? mul(noise, FREE_DEVIATIONS) : Nodes.ZERO;
    Relaxed atMeans = layer(means, scaling).relaxed(leak, margin);
    FeasibilityLayer atDraws = layer(drawn, scaling);
    List<Node> decisions =
        new ArrayList<>(
            (drawn.equals(means) ? atMeans : atDraws.relaxed(leak, margin)).proposals());
    List<Node> whole = atDraws.settled(false);
    List<Node> pushes = problem.perDecision(fill(push, problem.width()));
    List<Node> priors = problem.perDecision(constant(scaling.decisions().centre()));
    List<Node> probabilities = new ArrayList<>();
    Node divergence = Nodes.ZERO;
    for (int i = 0; i < means.size(); i++) {
      Decision decision = problem.decisions().get(i);
      if (decision.isCategorical()) {
        Boltzmann heads =
            heads(decision, decisions.get(i), add(Boltzmann.gumbel(decision), pushes.get(i)));
        decisions.set(i, heads.choice());
        probabilities.add(heads.probabilities());
        logProbability = add(logProbability, heads.logProbability(decision));
        divergence = add(divergence, heads.divergence(decision, priors.get(i)));
      } else if (scored.contains(decision) && decision.integer()) {
        decisions.set(i, whole.get(i));
      }
    }
    return new Sampled(
        Controller.of(decisions),
        means,
        logProbability,
        concat(probabilities),
        divergence,
        atMeans.infeasibility());
  }

  /** The decisions as they are evaluated and exported: feasible, whole, and most probable. */
  public Controller acting(Scaling scaling) {
    List<Node> decisions = new ArrayList<>(settled(scaling));
    for (int i = 0; i < decisions.size(); i++) {
      Decision decision = problem.decisions().get(i);
      if (decision.isCategorical()) {
        decisions.set(i, heads(decision, decisions.get(i), Nodes.ZERO).choice());
      }
    }
    return Controller.of(decisions);
  }

  /** The heads of a categorical decision, which share any budget by this policy's rule. */
  public Boltzmann heads(Decision decision, Node scores, Node perturbation) {
    return spec.ranked()
        ? RankedBudget.heads(decision, scores, perturbation)
        : Boltzmann.of(decision, scores, perturbation);
  }

  /** The scaling that changes nothing. */
  public Scaling unitScaling() {
    return new Scaling(Scale.unit(body.features().size()), Scale.unit(problem.width()));
  }

  /** The decisions before any calibration, which show what the policy reads. */
  public Controller untrained() {
    return acting(unitScaling());
  }

  public PolicyModel with(PolicySpec other) {
    return new PolicyModel(problem, other);
  }

  public PolicyModel on(Problem other) {
    return new PolicyModel(other, spec);
  }
}
