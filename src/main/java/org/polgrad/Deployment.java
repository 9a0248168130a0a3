package org.polgrad;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.Exporting;
import org.polgrad.app.act.FrameActing;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.app.config.JavaValues;
import org.polgrad.core.support.Frame;
import org.polgrad.core.support.Place;
import org.polgrad.core.torch.Torch;

/**
 * A trained policy in daily use, as the commands {@code act}, {@code explain} and {@code export}
 * have it. Unlike {@link Policy} it needs the whole of Polgrad. It is immutable.
 */
public final class Deployment {
  private final FrameActing acting;
  private final Consumer<String> warnings;

  private Deployment(FrameActing acting, Consumer<String> warnings) {
    this.acting = acting;
    this.warnings = warnings;
  }

  /** Its warnings go to the system's logger. */
  public static Deployment of(Policy policy) {
    Torch.silence();
    System.Logger logger = System.getLogger(Deployment.class.getName());
    return new Deployment(
        new FrameActing(policy.file, null, null, List.of()),
        text -> logger.log(System.Logger.Level.WARNING, text));
  }

  /** A copy that takes its data from the history so far, laid out like the data of training. */
  public Deployment withHistory(Table history) {
    return new Deployment(
        new FrameActing(acting.file(), history.frame, null, acting.changes()), warnings);
  }

  /**
   * A copy with today's value of a constant that has a range, or a key of how a history is read.
   */
  public Deployment with(String key, @Nullable Object value) {
    List<ConfigLoader.Setting> more = new ArrayList<>(acting.changes());
    more.add(new ConfigLoader.Setting(key, JavaValues.yaml(value), false, "with()"));
    return new Deployment(new FrameActing(acting.file(), acting.history(), null, more), warnings);
  }

  /** A copy that gives its warnings, such as of an unusual input, to a consumer. */
  public Deployment warning(Consumer<String> consumer) {
    return new Deployment(acting, consumer);
  }

  /**
   * Decides for a table with a row for each state, or for each item. If the history holds all that
   * the policy reads, the table may be {@link Table#empty}.
   */
  public Table decide(Table states) {
    return new Table(acting.decide(given(states), null, warnings));
  }

  /** The same, with each choice drawn by its probability. */
  public Table sample(Table states, RandomGenerator random) {
    return new Table(acting.decide(given(states), random, warnings));
  }

  /** Says what binds each decision, what moved it, and what others would cost. */
  public Explanation explain(Table states) {
    return Results.explanation(acting.explain(given(states), warnings));
  }

  /** Writes the policy as an ONNX model. */
  public void exportOnnx(Path file) {
    Exporting.toOnnx(acting.file(), Place.of("the policy"), file);
  }

  private static @Nullable Frame given(Table states) {
    return states.columns().isEmpty() ? null : states.frame;
  }
}
