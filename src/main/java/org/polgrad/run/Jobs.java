package org.polgrad.run;

import java.util.List;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;
import org.polgrad.checkpoint.PolicyFile;
import org.polgrad.config.Config;
import org.polgrad.config.ConfigLoader;
import org.polgrad.evaluate.Evaluator;
import org.polgrad.evaluate.Outcome;
import org.polgrad.evaluate.Plan;
import org.polgrad.policy.Freezer;
import org.polgrad.policy.FrozenPolicy;
import org.polgrad.problem.Problem;
import org.polgrad.problem.ProblemCompiler;
import org.polgrad.train.Engines;

/** Training, solving and evaluating, each from a config to a result. */
public final class Jobs {
  private Jobs() {}

  /** A result, and the policy as its file holds it. */
  public record Run(Result result, PolicyFile file) {}

  /** Runs a policy along a plan somewhere else. */
  public interface Remote {
    /** Takes a policy's file, whose config states the problem. */
    Outcome evaluate(PolicyFile policy, Plan plan);
  }

  /**
   * Trains and tests. With a folder, the run's files are written as it goes.
   *
   * @throws CancellationException if the observer stopped it
   */
  public static Run train(
      Config config, Hardware hardware, @Nullable RunFolder folder, Observer observer) {
    try (TrainingJob job =
        new TrainingJob(config, hardware, folder == null ? Store.NONE : folder, observer)) {
      if (job.trained().stopped()) {
        throw new CancellationException("Stopped after update " + job.trained().updates() + ".");
      }
      Comparison.Findings findings = job.compare(Plan.TEST_STEPS);
      if (folder != null) {
        folder.save(findings.result());
        folder.saveReport(job.report(folder.name(), findings));
      }
      return new Run(findings.result(), job.policy());
    }
  }

  /** Trains alone. If the observer stops it, the result is the best policy so far. */
  public static PolicyFile fit(Config config, Hardware hardware, Observer observer) {
    try (TrainingJob job = new TrainingJob(config, hardware, Store.NONE, observer)) {
      return job.policy();
    }
  }

  /** Refuses a config whose problem, policy or baselines do not compile. */
  public static void verify(Config config) {
    Study study = new Study(config, Observer.SILENT);
    Starting.verify(study, study.model());
  }

  public static Result solve(Config config, Hardware hardware, Observer observer) {
    Study study = new Study(config, observer);
    study.reportInput();
    if (config.baselines().isEmpty()) {
      study.warn("the config has no 'baselines' section, so there is nothing to solve.");
    }
    try (Engines engines = study.open(hardware, 0, false)) {
      return Comparison.run(study, engines, null, null, Plan.TEST_STEPS, null).result();
    }
  }

  /** Tests a saved policy on a config's problem. */
  public static Result evaluate(
      FrozenPolicy policy,
      Config config,
      Hardware hardware,
      @Nullable Remote remote,
      Observer observer) {
    Study study = new Study(config, observer);
    // A policy of another shape is refused before any engine starts.
    Freezer.thaw(policy, study.problem);
    study.reportInput();
    try (Engines engines = study.open(hardware, policy.weightCount(), policy.needsDjl())) {
      return Comparison.run(study, engines, policy, null, Plan.TEST_STEPS, remote).result();
    }
  }

  /** A policy's own part of a {@link Remote} evaluation: a plan's paths from the given one on. */
  public static Outcome evaluatePaths(
      PolicyFile file, Plan plan, int firstPath, Hardware hardware) {
    Config config = ConfigLoader.parse(file.config(), "the config", List.of());
    Problem problem = ProblemCompiler.compile(config.problem());
    try (Engines engines =
        hardware.open(
            file.policy().weightCount(),
            problem.needsDjl() || file.policy().needsDjl(),
            config.training().precision(),
            notice -> {})) {
      return Evaluator.evaluate(
          problem,
          Freezer.thaw(file.policy(), problem),
          plan,
          firstPath,
          engines.main(),
          "the policy");
    }
  }
}
