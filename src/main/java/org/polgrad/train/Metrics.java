package org.polgrad.train;

/**
 * One row of the learning curve. It covers the updates since the row before.
 *
 * @param steps the path-periods simulated so far
 * @param training the mean objective of the training windows
 * @param validation the objective on validation paths
 * @param gradientNorm the mean norm of the scaled gradient, before clipping
 * @param skipped the updates left out so far because they were not finite
 */
public record Metrics(
    int update,
    long steps,
    double training,
    double validation,
    double gradientNorm,
    double largestGradientNorm,
    double rate,
    int skipped) {}
