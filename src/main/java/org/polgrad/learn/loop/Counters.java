package org.polgrad.learn.loop;

import org.apache.commons.math3.util.MathArrays;
import org.polgrad.learn.optimizer.Clipping;

/** What the training loop counts and sums. */
final class Counters {
  int update;
  long steps;
  int skipped;
  int spoiltInARow;
  double typicalNorm;

  /** Of the updates that were applied since the last row of the curve. */
  private int applied;

  private double costs;
  private double norms;
  private double largestNorm;

  void add(double cost, double norm) {
    typicalNorm = Clipping.typical(typicalNorm, norm);
    applied++;
    costs += cost;
    norms += norm;
    largestNorm = Math.max(largestNorm, norm);
  }

  /** The next row of the curve. The sums start anew. */
  Metrics close(double sign, double validation, double error, double rate) {
    double training = sign * costs / applied;
    double norm = norms / applied;
    double largest = applied == 0 ? Double.NaN : largestNorm;
    Metrics row =
        new Metrics(
            update, steps, training, sign * validation, norm, largest, rate, skipped, error);

    applied = 0;
    costs = 0;
    norms = 0;
    largestNorm = 0;
    return row;
  }

  void save(TrainingState state) {
    double[] counts = {update, (double) steps, skipped, spoiltInARow, 0};
    double[] sums = {typicalNorm, applied, costs, norms, largestNorm};
    state.put("counters", MathArrays.concatenate(counts, sums));
  }

  void restore(TrainingState state) {
    double[] saved = state.get("counters", 10);
    update = (int) saved[0];
    steps = (long) saved[1];
    skipped = (int) saved[2];
    spoiltInARow = (int) Math.max(saved[3], saved[4]);
    typicalNorm = saved[5];
    applied = (int) saved[6];
    costs = saved[7];
    norms = saved[8];
    largestNorm = saved[9];
  }
}
