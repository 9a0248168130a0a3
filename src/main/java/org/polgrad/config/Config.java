package org.polgrad.config;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.baseline.BaselineSpec;
import org.polgrad.evaluate.EvaluationSpec;
import org.polgrad.policy.PolicySpec;
import org.polgrad.problem.ProblemSpec;
import org.polgrad.train.TrainingSpec;

/**
 * A whole config, parsed.
 *
 * @param yaml the resolved config: nothing extended, every setting applied, paths absolute
 * @param warnings what is legal but probably not meant
 */
public record Config(
    ProblemSpec problem,
    PolicySpec policy,
    TrainingSpec training,
    EvaluationSpec evaluation,
    List<BaselineSpec> baselines,
    @Nullable SweepSpec sweep,
    String yaml,
    List<String> warnings) {}
