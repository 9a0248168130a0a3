package org.polgrad.run;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.polgrad.checkpoint.PolicyFile;
import org.polgrad.checkpoint.StateFile;
import org.polgrad.config.Config;
import org.polgrad.evaluate.Evaluator;
import org.polgrad.evaluate.Plan;
import org.polgrad.expr.Node;
import org.polgrad.policy.Freezer;
import org.polgrad.policy.FrozenPolicy;
import org.polgrad.policy.PolicyModel;
import org.polgrad.policy.PolicySpec;
import org.polgrad.random.Purpose;
import org.polgrad.train.Engines;
import org.polgrad.train.Listener;
import org.polgrad.train.Metrics;
import org.polgrad.train.Trained;
import org.polgrad.train.Trainer;
import org.polgrad.train.TrainingState;

/** One config's training and test, on engines that stay open between the two. */
public final class TrainingJob implements AutoCloseable {
  private final Study study;
  private final Engines engines;
  private final Trained trained;
  private final Result.Training training;
  private @Nullable PolicyFile best;

  /** Trains, until done or until the observer stops it. */
  public TrainingJob(Config config, Hardware hardware, Store store, Observer observer) {
    study = new Study(config, observer);
    PolicyModel model = study.model();
    store.open();
    StateFile saved = store.resumed(config);
    Starting starting = new Starting(study, model, saved != null, observer);
    study.reportInput();
    engines =
        study.open(hardware, model.weightCount(), config.policy().type() == PolicySpec.Type.BLOCK);
    try {
      long began = System.nanoTime();
      TrainingState state =
          saved == null ? null : Resuming.check(saved, store.place(), study, engines.main());
      if (state != null) {
        observer.notice("Resuming after update " + state.update());
      }
      study.reviewTraining(model, engines);
      trained =
          Trainer.train(
              model,
              config.training(),
              engines,
              study.pilot(engines),
              starting.start(engines, state),
              new Recorder(store, observer));
      training =
          new Result.Training(
              engines.main().name(),
              engines.main().device(),
              trained.updates(),
              trained.steps(),
              (System.nanoTime() - began) / 1e9);
    } catch (RuntimeException | Error error) {
      engines.close();
      throw error;
    } finally {
      observer.trained();
    }
  }

  public Trained trained() {
    return trained;
  }

  public Result.Training training() {
    return training;
  }

  /** The best policy so far. */
  public PolicyFile policy() {
    return requireNonNull(best);
  }

  /**
   * The policy's objective on so many path-periods of validation that training has not seen. An
   * online run has its own mean instead.
   */
  public double validate(int steps) {
    Trained.Online online = trained.online();
    if (online != null) {
      return study.problem.sign()
          * Arrays.stream(online.costs(), 0, Math.max(1, trained.updates()))
              .average()
              .orElseThrow();
    }
    List<Node> decisions = Freezer.thaw(trained.policy(), study.problem);
    Plan plan =
        Plan.validation(
            study.problem,
            decisions,
            steps,
            0,
            Purpose.VALIDATION.key(study.config.training().seed(), 3));
    return study.problem.sign()
        * Evaluator.evaluate(study.problem, decisions, plan, engines.main(), "the policy")
            .sample()
            .estimate();
  }

  public boolean maximises() {
    return study.problem.maximise();
  }

  /** Tests the policy, by default on about so many path-periods. */
  public Result test(int steps) {
    return compare(steps).result();
  }

  Comparison.Findings compare(int steps) {
    Trained.Online online = trained.online();
    return online != null
        ? OnlineComparison.run(study, engines, trained.policy(), online, training)
        : Comparison.run(study, engines, trained.policy(), training, steps, null);
  }

  String report(String name, Comparison.Findings findings) {
    return RunReport.html(name, study, trained, findings, engines.scout());
  }

  @Override
  public void close() {
    engines.close();
  }

  /** Writes what training reports into the store, and passes it on. */
  private final class Recorder implements Listener {
    private final Store store;
    private final Observer observer;

    Recorder(Store store, Observer observer) {
      this.store = store;
      this.observer = observer;
    }

    @Override
    public void updated(int done, int total) {
      observer.updated(done, total);
    }

    @Override
    public void validated(Metrics row) {
      observer.validated(row);
    }

    @Override
    public boolean stopsAt(int done, int total) {
      return observer.stopsAt(done, total);
    }

    @Override
    public void checkpoint(Supplier<TrainingState> source, List<Metrics> curve) {
      store.save(
          study.config,
          () -> {
            TrainingState state = source.get();
            return new StateFile(
                state.arrays(),
                study.config.yaml(),
                Provenance.of(study, engines.main(), state.update()));
          },
          curve);
    }

    @Override
    public void improved(FrozenPolicy policy, int update) {
      PolicyFile file =
          new PolicyFile(policy, study.config.yaml(), Provenance.of(study, engines.main(), update));
      best = file;
      store.save(study.config, file);
    }
  }
}
