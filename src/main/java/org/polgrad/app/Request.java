package org.polgrad.app;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.check.CheckReport;
import org.polgrad.app.compare.Comparison;
import org.polgrad.app.compare.PolicyReview;
import org.polgrad.app.compare.Result;
import org.polgrad.app.compare.ResultTable;
import org.polgrad.app.config.Config;
import org.polgrad.app.job.ChangedConstants;
import org.polgrad.app.job.Hardware;
import org.polgrad.app.job.Job;
import org.polgrad.app.job.OpenJob;
import org.polgrad.app.job.Warnings;
import org.polgrad.app.store.RunFolder;
import org.polgrad.app.store.Store;
import org.polgrad.app.train.OtherPeriods;
import org.polgrad.app.train.SeenRows;
import org.polgrad.app.train.TrainingJob;
import org.polgrad.learn.loop.Event;
import org.polgrad.learn.loop.Listener;
import org.polgrad.learn.loop.Trained;
import org.polgrad.learn.propose.Proposer;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.simulate.paths.EvaluationPaths;

/** What the command line and the Java API ask for, and what comes back. */
public sealed interface Request<R> {
  R run(Listener listener);

  /**
   * The best policy of a run.
   *
   * @param result absent if no test was asked for, or the listener stopped the training
   */
  record Run(PolicyFile file, int updates, @Nullable Result result) {}

  /** Trains, and tests if asked. With a folder, the run's files are written as it goes. */
  record Train(Config config, Hardware hardware, @Nullable RunFolder folder, boolean tests)
      implements Request<Run> {
    @Override
    public Run run(Listener listener) {
      Store store = folder == null ? Store.NONE : folder;
      try (TrainingJob job = new TrainingJob(Job.of(config), hardware, store, listener)) {
        Trained trained = job.train(Proposer.ALL);
        if (trained.stopped() || !tests) {
          return new Run(job.policy(), trained.updates(), null);
        }
        Comparison.Findings tested = job.compare(EvaluationPaths.TEST_STEPS);
        listener.hear(new Event.Tested(ResultTable.figures(tested.result())));
        Comparison.Findings findings = job.review(tested);
        if (folder != null) {
          folder.save(findings.result());
          folder.saveReport(job.report(folder.name(), findings));
        }
        return new Run(job.policy(), trained.updates(), findings.result());
      }
    }
  }

  /** Computes the baselines alone. */
  record Solve(Config config, Hardware hardware) implements Request<Result> {
    @Override
    public Result run(Listener listener) {
      Job stated = Job.of(config);
      stated.requireNoLeak(Controller.of(List.of()));
      try (OpenJob job = new OpenJob(stated, new Warnings(listener), hardware, 0, false)) {
        if (config.baselines().isEmpty()) {
          job.warnings.add("the config has no 'baselines' section, so there is nothing to solve.");
        }
        return new Comparison(job, null).run(null, null, EvaluationPaths.TEST_STEPS).result();
      }
    }
  }

  /** Tests a saved policy on a config's problem. */
  record Evaluate(
      PolicyFile file, Config config, Hardware hardware, Comparison.@Nullable Remote remote)
      implements Request<Result> {
    @Override
    public Result run(Listener listener) {
      Job stated = Job.of(config);
      FrozenPolicy policy = file.policy();
      Warnings warnings = new Warnings(listener);
      // A policy of another shape is refused before any engine starts.
      stated.checkSaved(Freezer.thaw(policy, stated.problem()), warnings);
      SeenRows.check(file, stated, warnings);
      OtherPeriods.check(file, stated, warnings);
      ChangedConstants.check(file, stated, warnings);
      try (OpenJob job =
          new OpenJob(stated, warnings, hardware, policy.weightCount(), policy.needsDjl())) {
        Comparison.Findings findings =
            new Comparison(job, remote).run(policy, null, EvaluationPaths.TEST_STEPS);
        listener.hear(new Event.Tested(ResultTable.figures(findings.result())));
        return new PolicyReview(job).of(policy, null, findings).result();
      }
    }
  }

  record Check(Config config, Hardware hardware) implements Request<CheckReport> {
    @Override
    public CheckReport run(Listener listener) {
      return CheckReport.of(Job.of(config), hardware, new Warnings(listener));
    }
  }

  /** Gives what writes the first test paths of a saved policy, or of a baseline by its name. */
  record Simulate(
      PolicyFile policy,
      Config config,
      Hardware hardware,
      @Nullable String baseline,
      @Nullable Integer paths)
      implements Request<Simulation.Output> {
    @Override
    public Simulation.Output run(Listener listener) {
      return out -> Simulation.write(this, listener, out);
    }
  }
}
