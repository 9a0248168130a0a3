package org.polgrad.evaluate;

import org.jspecify.annotations.Nullable;

/** A config's {@code evaluation} section. What is null is chosen from the problem. */
public record EvaluationSpec(
    @Nullable Integer paths,
    @Nullable Integer periods,
    @Nullable Integer warmup,
    double confidence) {}
