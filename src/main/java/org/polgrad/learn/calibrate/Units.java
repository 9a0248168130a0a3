package org.polgrad.learn.calibrate;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.learn.algorithm.Calibration;
import org.polgrad.learn.algorithm.Trainables;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.policy.Scaling;
import org.polgrad.model.problem.Decision;
import org.polgrad.simulate.probe.PolicyProbe;
import org.polgrad.simulate.probe.Trace;

/** The units of a policy's inputs, outputs and costs, read off one trace of it. */
record Units(Trainables trainables, PolicyProbe probe, Trace trace) {

  double cost() {
    double dispersion = trace.dispersion();
    return dispersion > 0 ? dispersion : 1;
  }

  /** Takes the present scaling. */
  Scaling policy(Scaling current, boolean first, Findings found) {
    PolicyModel model = trainables.model();
    if (!first && !model.body().canRescale()) {
      return current;
    }
    return new Scaling(
        inputs(model.body().features(), first ? null : current.features()),
        first || model.squashes() ? current.decisions() : decisions(found));
  }

  Scaling critic(@Nullable Calibration before) {
    return new Scaling(
        inputs(trainables.criticInputs(), before == null ? null : before.value().features()),
        trainables.critic() == null
            ? Scale.unit(1)
            : trace.costToGo(
                probe.leastTail(), cost(), trainables.algorithm().centresCosts(trace.problem())));
  }

  Scale states(@Nullable Calibration before) {
    return inputs(probe.state, before == null ? null : before.window().states());
  }

  /**
   * A policy that stops early, or explores less than it did, must still learn about other states.
   */
  private Scale inputs(Node recorded, @Nullable Scale before) {
    Scale scale = trace.scale(recorded).usable();
    if (trainables.algorithm().comparesChoices()) {
      // An alternative's step in a count or a flag that seldom moves would otherwise be many
      // spreads.
      Arrays.setAll(
          scale.spread(),
          i -> scale.spread()[i] < 1 && trace.isWhole(recorded, i) ? 1 : scale.spread()[i]);
    }
    if (before != null
        && (trainables.model().problem().canStop() || !trainables.hasPathwisePart())) {
      Arrays.setAll(scale.spread(), i -> Math.max(scale.spread()[i], before.spread()[i]));
    }
    return scale;
  }

  /**
   * The spread of the decisions made, but not so small that steps and noise could no longer move
   * them.
   */
  private Scale decisions(Findings found) {
    Scale first = found.unitsOf(trainables.model());
    Scale made = trace.scale(probe.proposals);
    int at = 0;
    for (Decision decision : trainables.model().problem().decisions()) {
      boolean scores = decision.isCategorical();
      // A range is more than a decision needs, while a probed spread is the least that matters.
      double least = found.ranged().contains(decision) ? 0.5 : 1;
      for (int end = at + decision.width(); at < end; at++) {
        made.centre()[at] = scores ? first.centre()[at] : made.centre()[at];
        made.spread()[at] = Math.max(scores ? 0 : made.spread()[at], least * first.spread()[at]);
      }
    }
    return made;
  }
}
