package org.polgrad.train;

import org.polgrad.policy.FrozenPolicy;
import java.util.List;


/**
 * The result of training.
 *
 * @param validation the best policy's objective on validation paths
 */
public record Trained(FrozenPolicy policy, double validation, int updates, long steps, double seconds, List<Metrics> curve) {}
