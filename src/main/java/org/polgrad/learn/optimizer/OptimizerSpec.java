package org.polgrad.learn.optimizer;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.yaml.Entry;

/** How a gradient becomes a step. What is null is chosen from the problem. */
public record OptimizerSpec(
    Optimizer optimizer, @Nullable Double rate, Stepsize stepsize, @Nullable Double clip) {
  public static final List<String> KEYS = List.of("optimizer", "rate", "stepsize", "clip");

  public static OptimizerSpec read(Entry training) {
    boolean online = training.or("online", Entry::flag, false);
    return new OptimizerSpec(
        training.choice("optimizer", Optimizer.ADAM),
        training.optional("rate", Entry::positive),
        training.or(
            "stepsize",
            Stepsize::read,
            Stepsize.of(online ? Stepsize.Rule.CONSTANT : Stepsize.Rule.COSINE)),
        training.optional("clip", Entry::positive));
  }
}
