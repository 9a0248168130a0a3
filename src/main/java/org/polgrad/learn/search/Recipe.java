package org.polgrad.learn.search;

import java.util.Map;
import org.polgrad.learn.loop.ResolvedTraining;
import org.polgrad.model.policy.PolicyModel;

/**
 * One way to train on a problem: a form of policy, and settings of {@code training}.
 *
 * @param explored the share of the exploration, by noise and entropy, that is skipped
 */
public record Recipe(
    String name, PolicyModel model, Map<String, String> settings, double explored) {
  public static final String DEFAULT = "default";

  /** About the path-periods of one update, given those of the config's own recipe. */
  double trialSteps(double own) {
    String window = settings.get("window");
    if (window != null) {
      return ResolvedTraining.usualSteps(Integer.parseInt(window));
    }
    return settings.containsKey("estimator")
        ? Math.min(own, ResolvedTraining.usualSteps(Recipes.SHORT_WINDOW))
        : own;
  }

  /** Whether it is a search that is over in its trial. */
  boolean global() {
    return "cross-entropy".equals(settings.get("estimator"));
  }
}
