package org.polgrad.config;

import java.util.Set;
import org.polgrad.data.DecimalMark;
import org.polgrad.engine.Precision;
import org.polgrad.gradient.Method;
import org.polgrad.gradient.Tuning;
import org.polgrad.optimizer.Optimizer;
import org.polgrad.optimizer.Stepsize;
import org.polgrad.support.Text;
import org.polgrad.train.TrainingSpec;

/** Reads the {@code training} section. */
final class TrainingSection {
  private TrainingSection() {}

  static TrainingSpec read(Entry training) {
    training.only(
        "estimator",
        "optimizer",
        "rate",
        "stepsize",
        "updates",
        "batch",
        "window",
        "clip",
        "lambda",
        "entropy",
        "scheme",
        "perturbation",
        "epsilon",
        "points",
        "online",
        "sample",
        "imitate",
        "start",
        "seed",
        "precision");
    Method method = training.or("estimator", entry -> entry.choice(Method.class), Method.AUTO);
    boolean online = training.or("online", Entry::flag, false);
    Stepsize stepsize =
        training.or(
            "stepsize",
            TrainingSection::stepsize,
            Stepsize.of(online ? Stepsize.Rule.CONSTANT : Stepsize.Rule.COSINE));
    if (method == Method.IMITATE) {
      training.require("imitate", "NAME-OF-A-BASELINE");
    }
    if (online
        && (training.has("sample")
            || Set.of(Method.IMITATE, Method.ALL_ACTIONS, Method.REGENERATIVE).contains(method))) {
      throw training
          .get("online")
          .error(
              "an online run meets each period once, which "
                  + (training.has("sample") ? "a fixed sample" : Text.word(method))
                  + " does not",
              "Maybe remove one of the two.");
    }
    Integer batch = training.optional("batch", entry -> entry.integer(1, 100_000_000));
    Integer sample = training.optional("sample", entry -> entry.integer(1, 100_000_000));
    if (sample != null && batch != null && sample % batch != 0) {
      throw training
          .get("sample")
          .error(
              "the sample of " + sample + " paths is not a whole number of batches of " + batch,
              "Maybe remove 'batch', so that each update takes all of it.");
    }
    return new TrainingSpec(
        training.place(),
        method,
        training.or("optimizer", entry -> entry.choice(Optimizer.class), Optimizer.ADAM),
        training.optional("rate", Entry::positive),
        stepsize,
        training.optional("updates", entry -> entry.integer(0, 1_000_000_000)),
        batch,
        training.optional("window", entry -> entry.integer(1, 100_000_000)),
        training.optional("clip", Entry::positive),
        tuning(training, method, stepsize.rule() == Stepsize.Rule.CONSTANT),
        online,
        sample,
        training.optional("imitate", TrainingSection::teacher),
        training.optional("start", Entry::file),
        training.or("seed", Entry::seed, 1L),
        training.or("precision", entry -> entry.choice(Precision.class), Precision.FLOAT32));
  }

  private static Stepsize stepsize(Entry stepsize) {
    if (!stepsize.isMapping()) {
      return Stepsize.of(stepsize.choice(Stepsize.Rule.class));
    }
    stepsize.only("rule", "delay", "power", "floor");
    return new Stepsize(
        stepsize.require("rule", "harmonic").choice(Stepsize.Rule.class),
        stepsize.optional("delay", Entry::positive),
        stepsize.or("power", entry -> entry.between(0, 1), Stepsize.DEFAULT_POWER),
        stepsize.or("floor", entry -> entry.between(1e-6, 1), Stepsize.DEFAULT_FLOOR));
  }

  private static Tuning tuning(Entry training, Method method, boolean fixedGains) {
    Tuning usual = Tuning.DEFAULT;
    return new Tuning(
        training.or("lambda", entry -> entry.between(0, 1), usual.lambda()),
        training.or("entropy", entry -> entry.between(0, 100), usual.entropy()),
        training.or("scheme", entry -> scheme(entry, method), usual.scheme()),
        training.get("perturbation").items().stream().mapToDouble(Entry::positive).toArray(),
        fixedGains,
        training.or("epsilon", entry -> entry.between(0, 1), usual.epsilon()),
        training.or("points", entry -> entry.integer(2, 10_000), usual.points()));
  }

  private static Tuning.Scheme scheme(Entry entry, Method method) {
    String word =
        entry.word(
            "central",
            "two-sided",
            "one-sided",
            method == Method.FINITE_DIFFERENCE ? "coordinate" : "one-measurement");
    return word.equals("central") ? Tuning.Scheme.TWO_SIDED : entry.choice(Tuning.Scheme.class);
  }

  private static TrainingSpec.Teacher teacher(Entry teacher) {
    if (!teacher.isMapping()) {
      return new TrainingSpec.Teacher(teacher.place(), teacher.text(), null, null);
    }
    teacher.only("file", "decimal");
    return new TrainingSpec.Teacher(
        teacher.place(),
        "",
        teacher.require("file", "decisions.csv").file(),
        teacher.optional("decimal", entry -> entry.choice(DecimalMark.class)));
  }
}
