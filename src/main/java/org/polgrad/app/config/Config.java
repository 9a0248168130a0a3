package org.polgrad.app.config;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.baseline.BaselineSpec;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.model.policy.PolicySpec;
import org.polgrad.model.problem.ProblemSpec;
import org.polgrad.simulate.paths.EvaluationSpec;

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
