package org.polgrad.simulate.paths;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.polgrad.model.data.Panel;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Problem;

/**
 * A panel's costs as a sample of whole series. The objective is a ratio of two sums over them, so
 * each series stands for its linearised part in that ratio, and series of any length can be mixed.
 */
public final class SeriesSample {
  private final Panel panel;
  private final int[] series;
  private final double[] stretchWeights;

  /** For each stretch, its place among the series that were run. */
  private final int[] places;

  private final double[] weights;
  private final double meanWeight;

  public SeriesSample(EvaluationPaths plan, Problem problem) {
    Rows rows = plan.rows();
    Horizon horizon = problem.horizon();
    panel = requireNonNull(problem.data().panel());
    series = IntStream.range(0, rows.stretches()).map(rows::first).map(panel::seriesOf).toArray();
    stretchWeights =
        IntStream.range(0, rows.stretches())
            .mapToDouble(stretch -> horizon.isAverage() ? rows.length(stretch) - plan.warmup() : 1)
            .toArray();
    places = new int[rows.stretches()];
    for (int i = 1; i < places.length; i++) {
      places[i] = places[i - 1] + (series[i] == series[i - 1] ? 0 : 1);
    }
    weights = new double[places[places.length - 1] + 1];
    IntStream.range(0, places.length).forEach(i -> weights[places[i]] += stretchWeights[i]);
    meanWeight = Arrays.stream(weights).sum() / weights.length;
  }

  /** Takes a figure for each stretch. */
  CostSample of(double[] figures) {
    double[] totals = new double[weights.length];
    IntStream.range(0, places.length)
        .forEach(i -> totals[places[i]] += stretchWeights[i] * figures[i]);
    double mean = Arrays.stream(totals).sum() / weights.length / meanWeight;
    return CostSample.independent(
        IntStream.range(0, totals.length)
            .mapToDouble(i -> mean + (totals[i] - mean * weights[i]) / meanWeight)
            .toArray());
  }

  /** Each series' own mean, back from such a sample. */
  public double[] means(CostSample sample) {
    double mean = sample.estimate();
    return IntStream.range(0, weights.length)
        .mapToDouble(i -> mean + (sample.costs()[i] - mean) * meanWeight / weights[i])
        .toArray();
  }

  public List<String> names() {
    return Arrays.stream(series).distinct().mapToObj(panel::name).toList();
  }
}
