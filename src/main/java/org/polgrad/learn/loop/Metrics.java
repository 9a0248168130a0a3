package org.polgrad.learn.loop;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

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
  /** The columns of metrics.csv, so the components keep their names and order. */
  public static final List<String> NAMES =
      Stream.of(Metrics.class.getRecordComponents()).map(part -> part.getName()).toList();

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

  /** The same row of a run that began after so many updates and steps of others. */
  public Metrics after(int updates, long earlierSteps) {
    double[] figures = figures();
    figures[0] += updates;
    figures[1] += (double) earlierSteps;
    return unflatten(figures).get(0);
  }

  /** The figures of some rows, one row after another. */
  public static double[] flatten(List<Metrics> rows) {
    return rows.stream().flatMapToDouble(row -> Arrays.stream(row.figures())).toArray();
  }

  public static List<Metrics> unflatten(double[] all) {
    List<Metrics> rows = new ArrayList<>();
    for (int at = 0; at + NAMES.size() <= all.length; at += NAMES.size()) {
      double[] f = Arrays.copyOfRange(all, at, at + NAMES.size());
      rows.add(
          new Metrics((int) f[0], (long) f[1], f[2], f[3], f[4], f[5], f[6], (int) f[7], f[8]));
    }
    return rows;
  }
}
