package org.polgrad.app.train;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.compare.Comparison;
import org.polgrad.app.compare.OnlineComparison;
import org.polgrad.app.compare.PolicyReview;
import org.polgrad.app.compare.Result;
import org.polgrad.app.job.Hardware;
import org.polgrad.app.job.Job;
import org.polgrad.app.job.OpenJob;
import org.polgrad.app.job.Warnings;
import org.polgrad.app.report.RunReport;
import org.polgrad.app.store.Provenance;
import org.polgrad.app.store.Store;
import org.polgrad.baseline.Measured;
import org.polgrad.core.random.Use;
import org.polgrad.engine.Engine;
import org.polgrad.learn.calibrate.DeadEnds;
import org.polgrad.learn.loop.Event;
import org.polgrad.learn.loop.Listener;
import org.polgrad.learn.loop.Start;
import org.polgrad.learn.loop.Trained;
import org.polgrad.learn.loop.TrainingState;
import org.polgrad.learn.propose.Proposer;
import org.polgrad.learn.propose.RunSequence;
import org.polgrad.learn.search.PolicySearch;
import org.polgrad.learn.search.SearchResult;
import org.polgrad.model.checkpoint.Conditions;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.checkpoint.StateFile;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.evaluate.Outcome;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.simulate.probe.InputRanges;

/** One config's training and test, on engines that stay open between the two. */
public final class TrainingJob implements AutoCloseable {
  /** Training meets each constant over its range, and the test at its value. */
  private final OpenJob job;

  private final OpenJob tested;
  private final PolicyModel model;
  private final Store store;
  private final Listener listener;
  private final @Nullable StateFile saved;
  private final StartResolver start;
  private final Provenance provenance;
  private @Nullable Trained trained;
  private @Nullable SearchResult search;
  private @Nullable PolicyFile best;
  private double seconds;

  /**
   * A resumed run may yet be refused while stored runs are read back. So the last write of each
   * kind waits until it has made an update, or has ended.
   */
  private final Map<Class<?>, Runnable> waiting = new LinkedHashMap<>();

  private boolean writes;

  /** Checks the input, and opens the store and the engines. */
  public TrainingJob(Job given, Hardware hardware, Store store, Listener listener) {
    this.store = store;
    this.listener = listener;
    Job stated = given.overRanges();
    model = stated.model();
    store.open();
    saved = store.resumed(stated.yaml());
    writes = saved == null;
    Warnings warnings = new Warnings(listener);
    start = new StartResolver(stated, model, saved != null, warnings);
    if (saved == null) {
      stated.requireNoLeak(model.untrained());
    }
    warnings.invalidate(stated.leak(model.untrained()));
    Hardware used = saved == null ? hardware : ResumeCheck.hardware(saved, hardware);
    job = new OpenJob(stated, warnings, used, model.weightCount(), model.needsDjl());
    tested = job.beside(given);
    provenance =
        new Provenance(
            job.engines.main(), job.training.seed(), job.problem.data(), start.examplesHash());
    if (saved == null ? start.sawTestRows() : SeenRows.checkStart(saved.provenance(), warnings)) {
      provenance.markTestSeen();
    }
  }

  /**
   * Trains, until done or until the listener stops it.
   *
   * @param proposers of the other candidates, where the config leaves room for a search; none for
   *     one run
   */
  public Trained train(List<Proposer> proposers) {
    long began = System.nanoTime();
    try {
      TrainingState state =
          saved == null ? null : ResumeCheck.check(saved, store.place(), job, provenance);
      if (state != null) {
        job.notice("Resuming after update " + state.update());
      }
      boolean searches = !proposers.isEmpty() && PolicySearch.applies(model, job.training, state);
      boolean several = searches || PolicySearch.needsPrices(model, job.training);
      PolicyModel fitted =
          several || state == null || state.has(TrainingState.FITTED)
              ? job.scales().fitted(model, job.training.estimator())
              : plain();
      job.reviewTraining(fitted);
      boolean longer =
          saved != null
              && !searches
              && several
              && ResumeCheck.asksForMore(saved, store.place(), job.training);
      Start from =
          start
              .fitted(fitted)
              .start(job, longer ? RunSequence.closed(requireNonNull(state)) : state);
      Scale units = job.scales().decisions();
      Engine engine = job.engines.probing();
      PolicyModel charged =
          DeadEnds.charged(model, units, engine, job.training.seed()).evenAcrossSeries();
      Listener recorder = ((Listener) this::record).stoppingAt(listener::stopsAt);
      if (several) {
        PolicySearch candidates =
            new PolicySearch(
                charged.problem(),
                fitted.spec(),
                job.setup(),
                from,
                searches ? proposers : List.of(),
                recorder);
        candidates.inherit(() -> inherited(requireNonNull(state)));
        if (searches) {
          job.rivalRules().forEach(candidates::offer);
        }
        search = candidates.run();
      } else {
        search = PolicySearch.single(fitted.on(charged.problem()), job.setup(), from, recorder);
      }
      trained = search.trained();
      if (!trained.stopped() && (model.weightCount() == 0 || job.problem.limitsFollowDecisions())) {
        Controller policy = Freezer.thaw(trained.policy(), job.problem);
        DeadEnds.requireNone(job.problem, policy, units, engine, job.training.seed());
      }

      addConditions();
      startWriting();
      seconds = (System.nanoTime() - began) / 1e9;
      return trained;
    } finally {
      listener.hear(new Event.TrainingEnded());
    }
  }

  /** Writes the last policy again, with what it met. */
  private void addConditions() {
    PolicyFile last = best;
    if (last == null) {
      return;
    }
    // An online run has no training rows apart from its test.
    Conditions met =
        job.training.paths().online()
            ? Conditions.UNKNOWN
            : InputRanges.of(
                job.problem, last.policy(), job.engines.probing(), job.training.seed());
    Map<String, Double> fixed = job.stated.scalarConstants();
    PolicyFile file =
        new PolicyFile(
            last.policy(),
            last.config(),
            last.provenance(),
            new Conditions(met.low(), met.high(), met.typical(), fixed));
    best = file;
    write(Event.Improved.class, () -> store.save(job.stated.yaml(), file));
  }

  /** The form of the weights in a state that does not say that it is fitted. */
  private PolicyModel plain() {
    return model.with(model.spec().plain());
  }

  /** The best policy of a stored search: the one on file, or else that of its first run. */
  private @Nullable FrozenPolicy inherited(TrainingState state) {
    PolicyFile file = store.resumedPolicy();
    String name = RunSequence.holdsSearch(state) ? "run.0" : "leader.0";
    if (file != null || state.has(TrainingState.FITTED) || !state.has(name + ".weights")) {
      return file == null ? null : file.policy();
    }
    return Freezer.freeze(
        plain(),
        state.scaling(name + ".scaling"),
        state.get(name + ".weights", plain().weightCount()));
  }

  public Result.Training training() {
    Trained done = requireNonNull(trained);
    return new Result.Training(
        job.engines.main().name(),
        job.engines.main().device(),
        done.updates(),
        done.steps(),
        seconds,
        requireNonNull(search).stopped(),
        search.candidates(),
        search.winner(),
        search.kind(),
        search.multipliers());
  }

  /** The best policy so far. */
  public PolicyFile policy() {
    return requireNonNull(best);
  }

  /** A policy's objective on validation, and how it stands with the requirements there. */
  public record Validation(double objective, Measured measured) {}

  /**
   * Runs the policy on so many path-periods of validation that training has not seen. An online run
   * has its own mean instead.
   */
  public Validation validate(int steps) {
    Trained done = requireNonNull(trained);
    Trained.Online online = done.online();
    Problem problem = job.problem;
    if (online != null) {
      double mean =
          Arrays.stream(online.costs(), 0, Math.max(1, done.updates())).average().orElseThrow();
      return new Validation(problem.sign() * mean, Measured.NONE);
    }
    Controller decisions = Freezer.thaw(done.policy(), problem);
    EvaluationPaths plan =
        PathSource.of(problem)
            .validation(Use.SWEEP_RANKING, decisions, steps, 0, job.training.seed());
    Outcome outcome =
        Evaluator.evaluate(problem, decisions, plan, job.engines.main(), "the policy");
    return new Validation(
        problem.sign() * outcome.sample().estimate(),
        Measured.of(problem, outcome, job.evaluation.confidence(), new double[0]));
  }

  public boolean maximises() {
    return job.problem.maximise();
  }

  /** Tests the policy, by default on about so many path-periods. */
  public Comparison.Findings compare(int steps) {
    Trained done = requireNonNull(trained);
    Trained.Online online = done.online();
    return online != null
        ? OnlineComparison.run(job, done.policy(), online, training())
        : new Comparison(tested, null).run(done.policy(), training(), steps);
  }

  /** Adds the improvement test and the diagnosis to a comparison. */
  public Comparison.Findings review(Comparison.Findings findings) {
    return new PolicyReview(tested).of(requireNonNull(trained).policy(), trained, findings);
  }

  public String report(String name, Comparison.Findings findings) {
    return RunReport.html(name, tested, requireNonNull(trained), findings);
  }

  @Override
  public void close() {
    job.close();
  }

  /** Writes what training reports into the store, and passes it on. */
  private void record(Event event) {
    String yaml = job.stated.yaml();
    if (event instanceof Event.Updated) {
      startWriting();
    } else if (event instanceof Event.Checkpoint checkpoint) {
      TrainingState now = writes ? null : checkpoint.state().get();
      Supplier<StateFile> state = () -> file(now != null ? now : checkpoint.state().get());
      write(
          Event.Checkpoint.class,
          () ->
              store.save(
                  yaml, state, checkpoint.curve(), text -> listener.hear(new Event.Notice(text))));
    } else if (event instanceof Event.Improved improved) {
      PolicyFile file = new PolicyFile(improved.policy(), yaml, provenance.at(improved.update()));
      best = file;
      write(Event.Improved.class, () -> store.save(yaml, file));
    }
    listener.hear(event);
  }

  private void write(Class<? extends Event> cause, Runnable write) {
    if (writes) {
      write.run();
    } else {
      waiting.put(cause, write);
    }
  }

  private void startWriting() {
    writes = true;
    waiting.values().forEach(Runnable::run);
    waiting.clear();
  }

  private StateFile file(TrainingState state) {
    return new StateFile(state.arrays(), job.stated.yaml(), provenance.at(state.update()));
  }
}
