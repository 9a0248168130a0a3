package org.polgrad.simulate.paths;

import java.util.Arrays;

/** Finds the cycle of a recorded series, such as the day in a battery's hourly profits. */
final class Cycle {
  /** A cycle's autocorrelation must reach this, and rise by as much from the lags before it. */
  private static final double CLEAR = 0.3;

  private static final int MOST_VALUES = 8192;

  private Cycle() {}

  /** The lag with the highest such peak, up to a longest; 1 if there is none. */
  static int length(double[] series, int longest) {
    int n = Math.min(series.length, MOST_VALUES);
    double mean = Arrays.stream(series, 0, n).average().orElse(0);
    double variance = products(series, n, mean, 0);
    int best = 1;
    double peak = CLEAR;
    double trough = 1;
    for (int lag = 1; lag <= Math.min(longest, n / 8); lag++) {
      double correlation = products(series, n, mean, lag) / variance;
      trough = Math.min(trough, correlation);
      if (correlation > peak && correlation > trough + CLEAR) {
        peak = correlation;
        best = lag;
      }
    }
    return best;
  }

  private static double products(double[] series, int n, double mean, int lag) {
    double sum = 0;
    for (int i = lag; i < n; i++) {
      sum += (series[i] - mean) * (series[i - lag] - mean);
    }
    return sum;
  }
}
