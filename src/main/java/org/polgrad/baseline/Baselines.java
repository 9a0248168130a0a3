package org.polgrad.baseline;

import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.polgrad.engine.Engine;
import org.polgrad.expr.Compiler;
import org.polgrad.policy.Freezer;
import org.polgrad.policy.FrozenPolicy;
import org.polgrad.policy.PolicyModel;
import org.polgrad.policy.Scaling;
import org.polgrad.problem.Problem;
import org.polgrad.train.Engines;
import org.polgrad.train.Listener;
import org.polgrad.train.Pilot;
import org.polgrad.train.Trainer;
import org.polgrad.train.TrainingSpec;

/** Solves baselines in two steps, so that a mistake in any shows before slow work starts. */
public final class Baselines {
  private Baselines() {}

  /** What solving may use. The pilot runs only if something asks for it. */
  public record Bench(Engines engines, Supplier<Pilot.Findings> pilot) {}

  /** Checks a baseline, and returns the work that solves it. */
  public static Function<Bench, Baseline> prepare(
      BaselineSpec spec, Problem problem, TrainingSpec training) {
    if (spec instanceof BaselineSpec.Known known) {
      double value =
          Compiler.compile(known.value(), problem.scope())
              .number(known.value().source(), "the value");
      return bench ->
          new Baseline(spec.name(), problem.sign() * value, null, List.of(), known.source());
    }
    if (spec instanceof BaselineSpec.Rule rule) {
      PolicyModel model = new PolicyModel(problem, rule.policy());
      return bench -> formula(rule, model, training, bench);
    }
    Baseline solved =
        Riccati.solve(spec.name(), problem, ((BaselineSpec.LinearQuadratic) spec).place());
    return bench -> solved;
  }

  private static Baseline formula(
      BaselineSpec.Rule rule, PolicyModel model, TrainingSpec training, Bench bench) {
    Engine engine = bench.engines().scout();
    Problem problem = model.problem();
    boolean tuned = rule.tune() && model.weightCount() > 0;
    FrozenPolicy policy =
        tuned
            ? Trainer.train(
                    model,
                    training.forBaseline(),
                    new Engines(engine, engine),
                    bench.pilot().get(),
                    Listener.NONE)
                .policy()
            : Freezer.freeze(model, Scaling.none(model), model.body().initialWeights(0));
    return new Baseline(
        rule.name(), null, Freezer.thaw(policy, problem), policy.weights(), tuned ? "tuned" : "");
  }
}
