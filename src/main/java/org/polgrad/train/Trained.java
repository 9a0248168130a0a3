package org.polgrad.train;

import java.util.List;
import org.polgrad.policy.FrozenPolicy;

/**
 * The result of training.
 *
 * @param validation the best policy's objective on validation paths
 */
public record Trained(
    FrozenPolicy policy,
    double validation,
    int updates,
    long steps,
    double seconds,
    List<Metrics> curve) {}
