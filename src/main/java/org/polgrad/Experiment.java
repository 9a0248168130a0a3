package org.polgrad;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.Request;
import org.polgrad.app.config.Config;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.app.config.JavaValues;
import org.polgrad.app.job.Hardware;
import org.polgrad.core.torch.Torch;
import org.polgrad.learn.loop.Event;

/**
 * A config and where to run it. It is immutable: {@link #with} and {@link #on} give changed copies.
 */
public final class Experiment {
  /**
   * How training stands, at a validation.
   *
   * @param validation the policy's objective on the validation paths
   */
  public record Progress(int update, int updates, double validation) {}

  /** Hears how training goes, on the thread that trains. */
  @FunctionalInterface
  public interface Listener {
    void validated(Progress progress);

    /** Gets what is legal but probably not meant. */
    default void warned(String warning) {}
  }

  private final Function<List<ConfigLoader.Setting>, Config> source;
  private final List<ConfigLoader.Setting> settings;
  private final Hardware hardware;

  private Experiment(
      Function<List<ConfigLoader.Setting>, Config> source,
      List<ConfigLoader.Setting> settings,
      Hardware hardware) {
    this.source = source;
    this.settings = settings;
    this.hardware = hardware;
  }

  private static Experiment from(Function<List<ConfigLoader.Setting>, Config> source) {
    Torch.silence();
    return new Experiment(source, List.of(), Hardware.automatic());
  }

  /** From a config file. Like every config here, it is read and checked when it is first used. */
  public static Experiment load(Path config) {
    return from(settings -> ConfigLoader.load(config, settings));
  }

  /** From the text of a config. Its paths are relative to the working directory. */
  public static Experiment parse(String yaml) {
    return from(settings -> ConfigLoader.parse(yaml, "the config", settings));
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
    List<ConfigLoader.Setting> more = new ArrayList<>(settings);
    more.add(new ConfigLoader.Setting(key, JavaValues.yaml(value), false, "with()"));
    return new Experiment(source, more, hardware);
  }

  /** A copy that runs as the flags {@code --device}, {@code --engine} and {@code --threads} ask. */
  public Experiment on(String device, String engine, int threads) {
    return new Experiment(source, settings, new Hardware(device, engine, threads));
  }

  /** Trains, and returns the best policy on validation. */
  public Policy train() {
    return train(progress -> {});
  }

  /** Trains with a listener. */
  public Policy train(Listener listener) {
    return train(listener, () -> false);
  }

  /**
   * Trains until done, or until {@code cancelled} is true or the thread is interrupted. Either way
   * it returns the best policy so far.
   */
  public Policy train(Listener listener, BooleanSupplier cancelled) {
    int[] total = {0};
    org.polgrad.learn.loop.Listener events =
        event -> {
          if (event instanceof Event.Updated count) {
            total[0] = count.total();
          } else if (event instanceof Event.Validated each) {
            listener.validated(
                new Progress(each.row().update(), total[0], each.row().validation()));
          } else if (event instanceof Event.Warning warning) {
            listener.warned(warning.text());
          }
        };
    BiPredicate<Integer, Integer> stop =
        (done, updates) -> cancelled.getAsBoolean() || Thread.currentThread().isInterrupted();
    Request.Train request = new Request.Train(source.apply(settings), hardware, null, false);
    return new Policy(request.run(events.stoppingAt(stop)).file());
  }

  /** Tests a policy on this config's problem, beside its baselines. */
  public Evaluation evaluate(Policy policy) {
    return new Evaluation(
        new Request.Evaluate(policy.file, source.apply(settings), hardware, null).run(event -> {}));
  }
}
