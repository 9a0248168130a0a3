package org.polgrad.learn.algorithm;

import static org.polgrad.core.graph.Nodes.concat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Source;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.learn.optimizer.OptimizerSpec;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;

/**
 * The algorithm that trains a policy.
 *
 * @param reason how the gradient reaches a decision, and why
 */
public record EstimatorChoice(
    Registry.Type<Algorithm> type, Algorithm algorithm, Function<Decision, String> reason) {
  private static final String SMOOTH_IT = ", or smooth it with sigmoid, min or max.";

  /** What would keep the policy from learning, and the settings that have no effect. */
  public List<String> warnings(EstimatorSpec spec, PolicyModel model, List<Jumps.Jump> jumps) {
    Problem problem = model.problem();
    List<String> warnings = new ArrayList<>();
    for (Decision decision : problem.decisions()) {
      if (decision.size() > 0 && !Jumps.matters(model, decision)) {
        warnings.add(
            Text.format(
                "%s: '%s' never reaches the cost. Maybe it is missing from 'next' or from the"
                    + " cost.",
                decision.place(), decision.name()));
      }
    }
    if (!problem.horizon().isFinite()
        && model.spec().features() == null
        && model.body().features().size() > 0
        && Graphs.reads(concat(problem.outputs()), problem.time())
        && !problem.isBlackBox()
        && !problem.needsDjl()
        && !Graphs.reads(model.body().features(), problem.time())) {
      warnings.add(
          problem.place()
              + ": the problem reads t, but on an infinite horizon the policy does not. Maybe list"
              + " the state and a function of t, such as sin(2 * pi * t / 24), under"
              + " 'policy.features'.");
    }
    for (Entry setting : spec.training().children()) {
      if (!setting.tree().isNull() && ignores(setting.name(), problem)) {
        warnings.add(
            Text.format(
                "%s: %s ignores this setting here. Maybe remove it.",
                setting.place(), type.name()));
      }
    }
    if (algorithm.isDerivativeFree() || algorithm.fitsExamples() || model.weightCount() == 0) {
      return warnings;
    }
    for (Jumps.Jump jump :
        problem.isBlackBox() ? List.<Jumps.Jump>of() : Jumps.ungated(jumps, model)) {
      String head =
          Text.format(
              "%s: '%s' reaches the cost through a jump in %s, ",
              jump.source().place(), jump.decision().name(), Text.quote(jump.source().text()));
      if (algorithm.differentiates(jump.decision())) {
        warnings.add(
            head + "so a pathwise gradient is biased. Maybe use 'estimator: auto'" + SMOOTH_IT);
      } else if (spec.stated() == null) {
        warnings.add(
            head
                + "where a pathwise gradient would be biased. It is trained by reinforce, which is"
                + " noisier.");
      }
    }
    for (Source source : model.isFormula() ? Jumps.inFormula(model) : List.<Source>of()) {
      warnings.add(
          Text.format(
              "%s: a parameter meets a jump in %s, so its gradient is flat or biased. Maybe use"
                  + " 'estimator: spsa'%s",
              source.place(), Text.quote(source.text()), SMOOTH_IT));
    }
    return warnings;
  }

  private boolean ignores(String key, Problem problem) {
    if (key.equals("window")) {
      return algorithm.fitsExamples()
          || !problem.objective().risk().isAdditive()
          || (problem.horizon().isFinite() && !algorithm.cutsFiniteHorizons());
    }
    return (OptimizerSpec.KEYS.names().contains(key) && !algorithm.usesOptimizer())
        || (Algorithms.TYPES.keys().names().contains(key) && !type.keys().names().contains(key))
        || (key.equals("entropy")
            && problem.decisions().stream().noneMatch(Decision::isCategorical));
  }
}
