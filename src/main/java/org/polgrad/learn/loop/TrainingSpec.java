package org.polgrad.learn.loop;

import static org.polgrad.core.yaml.Shape.Plain.FLAG;
import static org.polgrad.core.yaml.Shape.Plain.NUMBER;
import static org.polgrad.core.yaml.Shape.Plain.TEXT;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;
import static org.polgrad.core.yaml.Shape.words;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Placed;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.engine.Precision;
import org.polgrad.learn.algorithm.Algorithm;
import org.polgrad.learn.algorithm.Algorithms;
import org.polgrad.learn.algorithm.EstimatorSpec;
import org.polgrad.learn.algorithm.PathSpec;
import org.polgrad.learn.optimizer.OptimizerSpec;
import org.polgrad.table.sniff.DecimalMark;
import org.polgrad.table.sniff.Layout;

/**
 * A config's {@code training} section.
 *
 * @param updates null to choose them from the problem
 * @param seconds a limit on the time of training
 * @param start a saved policy to begin from
 */
public record TrainingSpec(
    EstimatorSpec estimator,
    OptimizerSpec steps,
    PathSpec paths,
    @Nullable Integer updates,
    @Nullable Teacher imitate,
    @Nullable Path start,
    long seed,
    Precision precision,
    @Nullable Double seconds)
    implements Placed {
  private static final Shape.Keys TABLE =
      keys(key("file", TEXT, "A table of states and decisions."), Layout.DECIMAL);

  /** What to imitate: a baseline by its name, or a table of states and decisions. */
  public record Teacher(
      Place place, String baseline, @Nullable Path file, @Nullable DecimalMark mark)
      implements Placed {
    private static Teacher read(Entry teacher) {
      if (!teacher.isMapping()) {
        return new Teacher(teacher.place(), teacher.text(), null, null);
      }
      return new Teacher(
          teacher.place(),
          "",
          teacher.only(TABLE).require("file", "decisions.csv").file(),
          teacher.optional("decimal", entry -> entry.choice(DecimalMark.class)));
    }
  }

  public static Shape.Keys declaration() {
    return keys(
            key("estimator", Algorithms.TYPES.names("auto"), "The method of training."),
            key(
                "updates",
                NUMBER,
                "Makes one run of this length, with no search among candidates."),
            key("seconds", NUMBER, "A limit on the time of training."),
            key("batch", NUMBER, "The paths of one update."),
            key("window", NUMBER, "The periods of one gradient."),
            key("online", FLAG, "Whether to learn in one continuing run."),
            key("sample", NUMBER, "The paths of a fixed training sample."),
            key("imitate", new Shape.Either(TEXT, TABLE), "A baseline or a file to imitate first."),
            key("start", TEXT, "A saved policy to begin from."),
            key("seed", NUMBER, "The root of all draws; 1 by default."),
            key("precision", words(Precision.class), "The type of the numbers."))
        .and(OptimizerSpec.KEYS)
        .and(Algorithms.TYPES.keys());
  }

  public static TrainingSpec read(Entry training) {
    training.only(declaration());
    return new TrainingSpec(
        EstimatorSpec.read(training),
        OptimizerSpec.read(training),
        PathSpec.read(training),
        training.optional("updates", entry -> entry.integer(0, 1_000_000_000)),
        training.optional("imitate", Teacher::read),
        training.optional("start", Entry::file),
        training.or("seed", Entry::seed, 1L),
        training.choice("precision", Precision.FLOAT32),
        training.optional("seconds", Entry::positive));
  }

  @Override
  public Place place() {
    return estimator.training().place();
  }

  /** The default settings of an estimator, or with null of {@code auto}, on the same seed. */
  public TrainingSpec defaultsFor(Registry.@Nullable Type<Algorithm> type) {
    Entry none = Entry.empty(place());
    EstimatorSpec method = new EstimatorSpec(none, type);
    OptimizerSpec rule = OptimizerSpec.read(none);
    return new TrainingSpec(
        method, rule, PathSpec.read(none), null, null, null, seed, precision, null);
  }

  public boolean states(String key) {
    return estimator.training().has(key);
  }

  /** The same for a run of so many updates, or with null of the default. */
  public TrainingSpec lasting(@Nullable Integer length) {
    return new TrainingSpec(
        estimator, steps, paths, length, imitate, start, seed, precision, seconds);
  }

  public TrainingSpec with(Registry.Type<Algorithm> type) {
    return new TrainingSpec(
        new EstimatorSpec(estimator.training(), type),
        steps,
        paths,
        updates,
        imitate,
        start,
        seed,
        precision,
        seconds);
  }

  public TrainingSpec with(PathSpec other) {
    return new TrainingSpec(
        estimator, steps, other, updates, imitate, start, seed, precision, seconds);
  }

  /**
   * Whether it states how a gradient is taken or used, which a method that has none would ignore.
   */
  public boolean statesGradient() {
    return states("window")
        || OptimizerSpec.KEYS.and(Algorithms.TYPES.keys()).names().stream().anyMatch(this::states);
  }
}
