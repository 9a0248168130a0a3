package org.polgrad;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.Request;
import org.polgrad.app.compare.Result;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.app.config.ConfigSource;
import org.polgrad.app.config.JavaValues;
import org.polgrad.app.embed.Jobs;
import org.polgrad.app.job.Hardware;
import org.polgrad.app.store.RunFolder;
import org.polgrad.core.torch.Torch;
import org.polgrad.learn.loop.Event;
import org.polgrad.simulate.step.Decider;

/**
 * A config and where to run it. It is immutable: {@link #with} and its like give changed copies.
 */
public final class Experiment {
  /**
   * How training stands, at a validation.
   *
   * @param validation the policy's objective on the validation paths
   */
  public record Progress(int update, int updates, double validation) {}

  /** Hears how a job goes, on the thread that runs it. */
  @FunctionalInterface
  public interface Listener {
    void validated(Progress progress);

    /** Gets the share of the most training that there may be. It never falls. */
    default void advanced(double share) {}

    /** Gets what is legal but probably not meant. */
    default void warned(String warning) {}
  }

  /** A policy of your own, to compare with. */
  @FunctionalInterface
  public interface Rule {
    /** Takes a row for each path, with the columns of {@code act}, and answers likewise. */
    Table decide(Table states);
  }

  /** What to do about a run that is already in a folder. */
  public enum Existing {
    REFUSE,
    OVERWRITE,
    RESUME
  }

  /**
   * A training with its test.
   *
   * @param evaluation absent if the training was cancelled
   * @param report the page of {@code report.html}, likewise
   */
  public record Run(
      Policy policy, int updates, @Nullable Evaluation evaluation, @Nullable String report) {}

  /** The baselines alone, with what {@code solve} prints as text and as JSON. */
  public record Solution(
      Map<String, Evaluation.Score> baselines, List<String> warnings, String text, String json) {}

  /**
   * What {@code check} found.
   *
   * @param summary headings and their texts
   * @param gradientError how far the gradient is from finite differences; NaN if it was not tested
   */
  public record Check(
      List<Map.Entry<String, String>> summary,
      double gradientError,
      List<String> warnings,
      String json) {}

  /** A finished sweep, with what {@code sweep} prints as text and as JSON. */
  public record Sweep(List<Setting> ranking, List<String> warnings, String text, String json) {
    /** One setting's values by key. It has no objective if it was stopped early, or failed. */
    public record Setting(
        int rank,
        Map<String, Object> settings,
        @Nullable Double validation,
        @Nullable Double objective) {}
  }

  private final ConfigSource source;
  private final Hardware hardware;
  private final @Nullable String master;
  private final Listener listener;
  private final BooleanSupplier cancelled;

  private Experiment(
      ConfigSource source,
      Hardware hardware,
      @Nullable String master,
      Listener listener,
      BooleanSupplier cancelled) {
    this.source = source;
    this.hardware = hardware;
    this.master = master;
    this.listener = listener;
    this.cancelled = cancelled;
  }

  private static Experiment from(ConfigSource source) {
    Torch.silence();
    return new Experiment(source, Hardware.automatic(), null, progress -> {}, () -> false);
  }

  /** From a config file. Like every config here, it is read and checked when it is first used. */
  public static Experiment load(Path config) {
    return from(ConfigSource.file(config));
  }

  /** From the text of a config. Its paths are relative to the working directory. */
  public static Experiment parse(String yaml) {
    return from(ConfigSource.text(yaml));
  }

  /**
   * From a config built of maps, lists, arrays, numbers and text. Names keep the order of their
   * map, so give maps that have one.
   */
  public static Experiment of(Map<String, ?> config) {
    return parse(JavaValues.yaml(config));
  }

  /** From the config that a policy was trained on. */
  public static Experiment of(Policy policy) {
    return parse(policy.file.config());
  }

  /**
   * A copy with one key, such as {@code training.updates}, set to a value of the kinds that {@link
   * #of(Map)} takes. Null removes the key.
   */
  public Experiment with(String key, @Nullable Object value) {
    return stating(
        source.with(new ConfigLoader.Setting(key, JavaValues.yaml(value), false, "with()")));
  }

  /** A copy that reads a table in place of the file under {@code problem.data}. */
  public Experiment withData(Table data) {
    return stating(source.withData(data.frame));
  }

  /** A copy that reads a table in place of the file of one of {@code problem.tables}. */
  public Experiment withTable(String name, Table items) {
    return stating(source.withTable(name, items.frame));
  }

  /** A copy with one more baseline, which is asked once a period for all test paths. */
  public Experiment against(String name, Rule rule) {
    return stating(
        source.against(name, new Decider(states -> rule.decide(new Table(states)).frame, false)));
  }

  private Experiment stating(ConfigSource other) {
    return new Experiment(other, hardware, master, listener, cancelled);
  }

  /** A copy that runs as the flags {@code --device}, {@code --engine} and {@code --threads} ask. */
  public Experiment on(String device, String engine, int threads) {
    return new Experiment(
        source, new Hardware(device, engine, threads), master, listener, cancelled);
  }

  /** A copy that sweeps and evaluates as {@code --spark} asks. Spark must be on the class path. */
  public Experiment onSpark(String sparkMaster) {
    return new Experiment(source, hardware, sparkMaster, listener, cancelled);
  }

  /** A copy whose jobs a listener hears. */
  public Experiment heardBy(Listener other) {
    return new Experiment(source, hardware, master, other, cancelled);
  }

  /** A copy whose training stops once a test is true, as it does if the thread is interrupted. */
  public Experiment cancelledWhen(BooleanSupplier test) {
    return new Experiment(source, hardware, master, listener, test);
  }

  /** Trains, and returns the best policy on validation. It tests nothing and writes no file. */
  public Policy train() {
    return new Policy(jobs().fit());
  }

  /** Trains with a listener. */
  public Policy train(Listener listener) {
    return heardBy(listener).train();
  }

  /**
   * Trains until done, or until {@code cancelled} is true or the thread is interrupted. Either way
   * it returns the best policy so far.
   */
  public Policy train(Listener listener, BooleanSupplier cancelled) {
    return heardBy(listener).cancelledWhen(cancelled).train();
  }

  /** Trains and tests, as the command {@code train} does, but keeps no file. */
  public Run run() {
    return run(jobs().train(null, RunFolder.Mode.REFUSE));
  }

  /** The same with the run's files in a folder, from which a cancelled run can be resumed. */
  public Run run(Path folder, Existing existing) {
    return run(jobs().train(folder, RunFolder.Mode.valueOf(existing.name())));
  }

  private static Run run(Jobs.Reported reported) {
    Request.Run run = reported.run();
    Result result = run.result();
    return new Run(
        new Policy(run.file()),
        run.updates(),
        result == null ? null : Results.evaluation(result),
        reported.report());
  }

  /** Tests a policy on this config's problem, beside its baselines. */
  public Evaluation evaluate(Policy policy) {
    return Results.evaluation(jobs().evaluate(policy.file));
  }

  /** Computes the baselines alone. */
  public Solution solve() {
    return Results.solution(jobs().solve());
  }

  /** Compiles the config, describes it, warns, and tests its gradient. */
  public Check check() {
    return Results.check(jobs().check());
  }

  /** A policy's first test paths, with a row for each period. */
  public Table simulate(Policy policy, int paths) {
    return new Table(jobs().simulate(policy.file, null, paths));
  }

  /** The same paths under a baseline of the config. */
  public Table simulate(Policy policy, String baseline, int paths) {
    return new Table(jobs().simulate(policy.file, baseline, paths));
  }

  /** Runs the config's sweep in a folder, or what the folder does not hold of it yet. */
  public Sweep sweep(Path folder) {
    return Results.sweep(jobs().sweep(folder));
  }

  private Jobs jobs() {
    int[] total = {0};
    org.polgrad.learn.loop.Listener events =
        event -> {
          if (event instanceof Event.Updated count) {
            total[0] = count.total();
            listener.advanced(count.share());
          } else if (event instanceof Event.Validated each) {
            listener.validated(
                new Progress(each.row().update(), total[0], each.row().validation()));
          } else if (event instanceof Event.Warning warning) {
            listener.warned(warning.text());
          }
        };
    BiPredicate<Integer, Integer> stop =
        (done, updates) -> cancelled.getAsBoolean() || Thread.currentThread().isInterrupted();
    return new Jobs(source, hardware, master, events.stoppingAt(stop));
  }
}
