package org.polgrad.policy;

import static org.polgrad.expr.Nodes.abs;
import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.detach;
import static org.polgrad.expr.Nodes.div;
import static org.polgrad.expr.Nodes.mul;
import static org.polgrad.expr.Nodes.neg;
import static org.polgrad.expr.Nodes.relu;
import static org.polgrad.expr.Nodes.square;
import static org.polgrad.expr.Nodes.sub;
import static org.polgrad.expr.Nodes.sum;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.polgrad.expr.Node;
import org.polgrad.expr.Nodes;
import org.polgrad.problem.Decision;
import org.polgrad.problem.Problem;

/** A policy with its weights left open: a body, and the layer that makes its proposals feasible. */
public final class PolicyModel {
  /** A squashed score past this size has almost no gradient left. */
  private static final double SATURATION = 4;

  /**
   * The policy as gradients see it.
   *
   * @param decisions feasible but not rounded
   * @param stray the squared distance, in spreads, by which the proposals lie out of reach
   */
  public record Relaxed(List<Node> decisions, Node stray) {}

  private final Problem problem;
  private final PolicySpec spec;
  private final Body body;

  public PolicyModel(Problem problem, PolicySpec spec) {
    this.problem = problem;
    this.spec = spec;
    this.body =
        spec.type() == PolicySpec.Type.FORMULA
            ? new Formula(problem, spec)
            : new Network(problem, spec);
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

  /**
   * The relaxed policy. A projection has no gradient outside its set, so a proposal there would
   * stay for good. The given share of the gradient leaks through to it, and training charges for
   * {@link Relaxed#stray}. Together they hold a proposal near a bound that binds, and bring it back
   * from one that does not.
   */
  public Relaxed relaxed(Scaling scaling, Node leak) {
    Scale scale =
        isFormula() && squashes() ? Scale.unit(problem.decision().size()) : scaling.decisions();
    List<Node> proposals = problem.perDecision(body.proposal(scaling));
    List<Node> centres = problem.perDecision(constant(scale.centre()));
    List<Node> spreads = problem.perDecision(constant(scale.spread()));
    List<Node> decisions = new ArrayList<>();
    Node stray = Nodes.ZERO;
    for (int i = 0; i < proposals.size(); i++) {
      Decision decision = problem.decisions().get(i);
      Node proposal = proposals.get(i);
      if (decision.min() == null && decision.max() == null) {
        decisions.add(proposal);
      } else if (squashes() && Squash.fits(decision)) {
        Node score = div(sub(proposal, centres.get(i)), spreads.get(i));
        decisions.add(Squash.apply(decision, score, centres.get(i), spreads.get(i)));
        Node outward =
            decision.max() == null ? neg(score) : decision.min() == null ? score : abs(score);
        stray = add(stray, sum(square(relu(sub(outward, constant(SATURATION))))));
      } else {
        Node feasible = decision.clip(proposal);
        Node outside = sub(proposal, feasible);
        decisions.add(
            leak.isAll(0) ? feasible : add(feasible, mul(leak, sub(outside, detach(outside)))));
        stray = add(stray, sum(square(div(outside, spreads.get(i)))));
      }
    }
    return new Relaxed(decisions, stray);
  }

  /** The decisions as they are evaluated and exported: feasible, and whole where they must be. */
  public List<Node> acting(Scaling scaling) {
    List<Node> relaxed = relaxed(scaling, Nodes.ZERO).decisions();
    return IntStream.range(0, relaxed.size())
        .mapToObj(i -> problem.decisions().get(i).settle(relaxed.get(i)))
        .toList();
  }
}
