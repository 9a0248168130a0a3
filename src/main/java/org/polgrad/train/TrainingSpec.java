package org.polgrad.train;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.polgrad.data.DecimalMark;
import org.polgrad.engine.Precision;
import org.polgrad.gradient.Method;
import org.polgrad.gradient.Tuning;
import org.polgrad.optimizer.Optimizer;
import org.polgrad.optimizer.Stepsize;
import org.polgrad.support.Place;

/**
 * A config's {@code training} section. What is null is chosen from the problem.
 *
 * @param online whether training is one continuing run, whose costs count
 * @param sample the number of paths of a fixed training sample
 * @param start a saved policy to begin from
 */
public record TrainingSpec(
    Place place,
    Method estimator,
    Optimizer optimizer,
    @Nullable Double rate,
    Stepsize stepsize,
    @Nullable Integer updates,
    @Nullable Integer batch,
    @Nullable Integer window,
    @Nullable Double clip,
    Tuning tuning,
    boolean online,
    @Nullable Integer sample,
    @Nullable Teacher imitate,
    @Nullable Path start,
    long seed,
    Precision precision) {
  /** What to imitate: a baseline by its name, or a table of states and decisions. */
  public record Teacher(
      Place place, String baseline, @Nullable Path file, @Nullable DecimalMark mark) {}

  /** A method's default settings, on the same seed and precision. */
  public TrainingSpec defaultsFor(Method method) {
    return new TrainingSpec(
        place,
        method,
        Optimizer.ADAM,
        null,
        Stepsize.of(Stepsize.Rule.COSINE),
        null,
        null,
        null,
        null,
        Tuning.DEFAULT,
        false,
        null,
        null,
        null,
        seed,
        precision);
  }
}
