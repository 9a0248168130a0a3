package org.polgrad.baseline;

import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.polgrad.engine.Engine;
import org.polgrad.evaluate.CostRange;
import org.polgrad.evaluate.EvaluationSpec;
import org.polgrad.expr.Compiler;
import org.polgrad.finite.ExactSolver;
import org.polgrad.finite.PacPlanner;
import org.polgrad.finite.Tabular;
import org.polgrad.gradient.Method;
import org.polgrad.hindsight.Hindsight;
import org.polgrad.policy.Freezer;
import org.polgrad.policy.FrozenPolicy;
import org.polgrad.policy.PolicyModel;
import org.polgrad.policy.Scaling;
import org.polgrad.problem.Problem;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Text;
import org.polgrad.train.Engines;
import org.polgrad.train.Listener;
import org.polgrad.train.Pilot;
import org.polgrad.train.Start;
import org.polgrad.train.Trainer;
import org.polgrad.train.TrainingSpec;

/** Solves baselines in two steps, so that a mistake in any shows before slow work starts. */
public final class Baselines {
  /** What solving may use. The pilot runs only if something asks for it. */
  public record Bench(Engine engine, Supplier<Pilot.Findings> pilot) {}

  private Baselines() {}

  /** Checks a baseline, and returns the work that solves it. */
  public static Function<Bench, Baseline> prepare(
      BaselineSpec spec, Problem problem, TrainingSpec training, EvaluationSpec evaluation) {
    Function<Bench, Baseline> solver =
        orSkipped(
            spec, () -> solver(spec, problem, training, evaluation), skipped -> bench -> skipped);
    return bench -> orSkipped(spec, () -> solver.apply(bench), skipped -> skipped);
  }

  private static <T> T orSkipped(
      BaselineSpec spec, Supplier<T> work, Function<Baseline, T> instead) {
    try {
      return work.get();
    } catch (BadInputException refusal) {
      if (!spec.optional()) {
        throw refusal;
      }
      return instead.apply(new Baseline.Skipped(String.valueOf(refusal.getMessage())));
    }
  }

  private static Function<Bench, Baseline> solver(
      BaselineSpec spec, Problem problem, TrainingSpec training, EvaluationSpec evaluation) {
    BaselineSpec.Kind kind = spec.kind();
    if (kind instanceof BaselineSpec.Rule rule) {
      PolicyModel model = new PolicyModel(problem, rule.policy());
      return bench -> formula(model, rule.tune() && model.weightCount() > 0, training, bench);
    }
    if (kind instanceof BaselineSpec.Exact exact) {
      ExactSolver solver = new ExactSolver(problem, exact.model());
      return bench -> new Baseline.Exact(solver, solver.optimum());
    }
    if (kind instanceof BaselineSpec.Learned learned) {
      Tabular learner =
          new Tabular(
              problem, learned.model(), learned.algorithm(), learned.epsilon(), training.seed());
      return bench ->
          new Baseline.Rule(
              learner.learn(learned.calls()),
              List.of(),
              Text.format("%s, %,d calls", Text.word(learned.algorithm()), learned.calls()));
    }
    if (kind instanceof BaselineSpec.Planned planned) {
      CostRange range =
          planned.range() == null
              ? evaluation.costRange(problem)
              : CostRange.of(planned.range(), problem);
      PacPlanner planner =
          new PacPlanner(problem, planned.model(), range, planned.mode(), training.seed());
      return bench ->
          new Baseline.Certified(
              planner.plan(
                  planned.width() * range.width(), planned.calls(), evaluation.confidence()));
    }
    Baseline ready =
        kind instanceof BaselineSpec.Known known
            ? new Baseline.Known(
                problem.sign()
                    * Compiler.compile(known.value(), problem.scope())
                        .number(known.value().source(), "the value"),
                List.of(),
                known.source())
            : kind instanceof BaselineSpec.LinearQuadratic
                ? Riccati.solve(problem, spec.place())
                : new Baseline.PerfectInformation(new Hindsight(problem, spec.place()));
    return bench -> ready;
  }

  private static Baseline formula(
      PolicyModel model, boolean tuned, TrainingSpec training, Bench bench) {
    FrozenPolicy policy =
        tuned
            ? Trainer.train(
                    model,
                    training.defaultsFor(Method.AUTO),
                    new Engines(bench.engine(), bench.engine()),
                    bench.pilot().get(),
                    Start.FRESH,
                    Listener.NONE)
                .policy()
            : Freezer.freeze(model, Scaling.none(model), model.body().initialWeights(0));
    return new Baseline.Rule(
        Freezer.thaw(policy, model.problem()), policy.weights(), tuned ? "tuned" : "");
  }
}
