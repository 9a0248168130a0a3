package org.polgrad.app.job;

import java.util.Map;
import org.polgrad.core.lang.Syntax;
import org.polgrad.core.support.Text;
import org.polgrad.model.checkpoint.Conditions;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.problem.ConstantRange;
import org.polgrad.model.problem.ProblemSpec;

/** Warns where a saved policy is tested under constants that it does not follow. */
public final class ChangedConstants {
  private ChangedConstants() {}

  public static void check(PolicyFile file, Job job, Warnings warnings) {
    Map<String, Double> now = job.scalarConstants();
    for (FrozenPolicy.Input input : file.policy().inputs()) {
      ConstantRange range = input.range();
      Double value = now.get(input.name());
      if (range != null && value != null && !range.holds(value)) {
        warnings.add(range.warning(input.name(), value));
      }
    }
    for (ProblemSpec.Definition constant : job.spec().constants()) {
      Double trained = file.conditions().constants().get(constant.name());
      Double value = now.get(constant.name());
      if (trained != null
          && value != null
          && Conditions.differ(trained, value)
          && !readsNames(constant.expression().syntax())) {
        warnings.add(
            Text.format(
                "'%s' is %s in this test, but the policy still decides as it was trained to, for"
                    + " %s. %s",
                constant.name(),
                Text.number(value),
                Text.number(trained),
                Conditions.rangeAdvice(constant.name())));
      }
    }
  }

  /** A constant that is made from others changes with them, and they are warned of. */
  private static boolean readsNames(Syntax syntax) {
    return syntax instanceof Syntax.Call call
        ? call.args().stream().anyMatch(ChangedConstants::readsNames)
        : !(syntax instanceof Syntax.Literal);
  }
}
