package org.polgrad.baseline;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.expr.Node;
import org.polgrad.policy.FrozenPolicy;

/**
 * A solved baseline.
 *
 * @param cost its cost, when that is known without sampling
 * @param decisions its policy, when it has one
 * @param parameters the values of a formula's parameters
 * @param note how it was obtained
 */
public record Baseline(
    String name,
    @Nullable Double cost,
    @Nullable List<Node> decisions,
    List<FrozenPolicy.Weights> parameters,
    String note) {}
