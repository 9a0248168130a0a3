package org.polgrad.train;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One row of the learning curve. It covers the updates since the row before.
 *
 * @param steps the path-periods simulated so far
 * @param training the mean objective of the training windows
 * @param validation the objective on validation paths
 * @param gradientNorm the mean norm of the scaled gradient, before clipping
 * @param skipped the updates left out so far because they were not finite
 * @param validationError the standard error of the validation
 */
public record Metrics(
    int update,
    long steps,
    double training,
    double validation,
    double gradientNorm,
    double largestGradientNorm,
    double rate,
    int skipped,
    double validationError) {
  public static final List<String> NAMES =
      List.of(
          "update",
          "steps",
          "training",
          "validation",
          "gradientNorm",
          "largestGradientNorm",
          "rate",
          "skipped",
          "validationError");

  /** The figures in the order of their names. */
  public double[] figures() {
    return new double[] {
      update,
      (double) steps,
      training,
      validation,
      gradientNorm,
      largestGradientNorm,
      rate,
      skipped,
      validationError
    };
  }

  /** The figures of some rows, one row after another. */
  public static double[] flatten(List<Metrics> rows) {
    return rows.stream().flatMapToDouble(row -> Arrays.stream(row.figures())).toArray();
  }

  public static List<Metrics> unflatten(double[] all) {
    return IntStream.range(0, all.length / NAMES.size())
        .map(row -> row * NAMES.size())
        .mapToObj(
            at ->
                new Metrics(
                    (int) all[at],
                    (long) all[at + 1],
                    all[at + 2],
                    all[at + 3],
                    all[at + 4],
                    all[at + 5],
                    all[at + 6],
                    (int) all[at + 7],
                    all[at + 8]))
        .toList();
  }
}
