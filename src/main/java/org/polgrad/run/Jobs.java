package org.polgrad.run;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.polgrad.checkpoint.PolicyFile;
import org.polgrad.config.Config;
import org.polgrad.engine.Engine;
import org.polgrad.policy.Freezer;
import org.polgrad.policy.FrozenPolicy;
import org.polgrad.policy.PolicyModel;
import org.polgrad.policy.PolicySpec;
import org.polgrad.train.Engines;
import org.polgrad.train.Listener;
import org.polgrad.train.Metrics;
import org.polgrad.train.Trained;
import org.polgrad.train.Trainer;

/** Training, solving and evaluating, each from a config to a result. */
public final class Jobs {
  private Jobs() {}

  /** A result, and the policy as its file holds it. */
  public record Run(Result result, PolicyFile file) {}

  /** Trains and tests. With a folder, the run's files are written as it goes. */
  public static Run train(
      Config config, Hardware hardware, @Nullable RunFolder folder, Observer observer) {
    Study study = new Study(config, observer);
    PolicyModel model = study.model();
    study.reportInput();
    try (Engines engines =
        study.open(
            hardware, model.weightCount(), config.policy().type() == PolicySpec.Type.BLOCK)) {
      long began = System.nanoTime();
      study.reviewTraining(model, engines);
      Recorder recorder = new Recorder(study, engines.main(), folder, observer);
      Trained trained =
          Trainer.train(model, config.training(), engines, study.pilot(engines), recorder);
      Result.Training training =
          new Result.Training(
              engines.main().name(),
              engines.main().device(),
              trained.updates(),
              trained.steps(),
              (System.nanoTime() - began) / 1e9);
      Result result = Comparison.run(study, engines, trained.policy(), training);
      if (folder != null) {
        folder.save(result);
      }
      return new Run(result, requireNonNull(recorder.best));
    }
  }

  public static Result solve(Config config, Hardware hardware, Observer observer) {
    Study study = new Study(config, observer);
    study.reportInput();
    if (config.baselines().isEmpty()) {
      study.warn("the config has no 'baselines' section, so there is nothing to solve.");
    }
    try (Engines engines = study.open(hardware, 0, false)) {
      return Comparison.run(study, engines, null, null);
    }
  }

  /** Tests a saved policy on a config's problem. */
  public static Result evaluate(
      FrozenPolicy policy, Config config, Hardware hardware, Observer observer) {
    Study study = new Study(config, observer);
    // A policy of another shape is refused before any engine starts.
    Freezer.thaw(policy, study.problem);
    study.reportInput();
    int weights = policy.weights().stream().mapToInt(each -> each.values().length).sum();
    try (Engines engines = study.open(hardware, weights, policy.needsDjl())) {
      return Comparison.run(study, engines, policy, null);
    }
  }

  /** Writes what training reports into the run's folder, and passes it on. */
  private static final class Recorder implements Listener {
    private final Study study;
    private final Engine engine;
    private final @Nullable RunFolder folder;
    private final Observer observer;
    private final List<Metrics> curve = new ArrayList<>();
    private @Nullable PolicyFile best;
    private boolean begun;

    Recorder(Study study, Engine engine, @Nullable RunFolder folder, Observer observer) {
      this.study = study;
      this.engine = engine;
      this.folder = folder;
      this.observer = observer;
    }

    @Override
    public void updated(int done, int total) {
      observer.updated(done, total);
    }

    @Override
    public void validated(Metrics row) {
      curve.add(row);
      write(target -> target.save(curve));
      observer.validated(row);
    }

    @Override
    public void improved(FrozenPolicy policy, int update) {
      PolicyFile file =
          new PolicyFile(policy, study.config.yaml(), Provenance.of(study, engine, update));
      best = file;
      write(target -> target.save(file));
    }

    private void write(Consumer<RunFolder> action) {
      if (folder == null) {
        return;
      }
      if (!begun) {
        folder.begin(study.config);
      }
      begun = true;
      action.accept(folder);
    }
  }
}
