package org.polgrad.learn.algorithm;

import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.yaml.Entry;

/**
 * The paths that training meets. What is null is chosen from the problem.
 *
 * @param sample the number of paths of a fixed training sample
 * @param online whether training is one continuing run, whose costs count
 * @param factor what the default batch is multiplied by
 */
public record PathSpec(
    @Nullable Integer batch,
    @Nullable Integer window,
    @Nullable Integer sample,
    boolean online,
    int factor) {
  private static final int MOST = 100_000_000;

  /**
   * A cost that is only measured needs a longer window than a gradient, to rise above its noise.
   */
  private static final int ONLINE_MEASURED_WINDOW = 1000;

  private static final int ONLINE_WINDOW = 64;

  public static PathSpec read(Entry training) {
    Function<String, @Nullable Integer> count =
        key -> training.optional(key, entry -> entry.integer(1, MOST));
    Integer batch = count.apply("batch");
    Integer sample = count.apply("sample");
    if (sample != null) {
      refuseOnline(training, "a fixed sample");
    }
    if (sample != null && batch != null && sample % batch != 0) {
      throw training
          .get("sample")
          .error(
              "the sample of " + sample + " paths is not a whole number of batches of " + batch,
              "Maybe remove 'batch', so that each update takes all of it.");
    }
    return new PathSpec(
        batch, count.apply("window"), sample, training.or("online", Entry::flag, false), 1);
  }

  static void refuseOnline(Entry training, String obstacle) {
    if (training.or("online", Entry::flag, false)) {
      throw training
          .get("online")
          .error(
              "an online run meets each period once, which " + obstacle + " does not",
              "Maybe remove one of the two.");
    }
  }

  public int onlinePeriods(Algorithm algorithm) {
    return Objects.requireNonNullElse(
        window, algorithm.isDerivativeFree() ? ONLINE_MEASURED_WINDOW : ONLINE_WINDOW);
  }

  public PathSpec with(
      @Nullable Integer otherBatch, @Nullable Integer otherWindow, int otherFactor) {
    return new PathSpec(otherBatch, otherWindow, sample, online, otherFactor);
  }
}
