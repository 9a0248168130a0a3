package org.polgrad.bench;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.polgrad.app.compare.Result;
import org.polgrad.core.support.Text;
import org.polgrad.simulate.improve.Improvement;
import org.polgrad.testing.Fixtures;

/** The gap that the improvement test finds, beside the true one from an exact solver. */
public final class ImprovementPower {
  private static final int SEEDS = 4;

  /** A shipped config, and settings with ; between them. */
  private static final String POLICIES =
      """
      lost-sales | base stock 28 | policy={decisions: {order: 28 - stock - sum(pipeline)}}
      lost-sales | base stock 29, capped at 5 | policy={decisions: {order: "min(5, 29 - stock - sum(pipeline))"}}
      lost-sales | base stock 29, capped at 6 | policy={decisions: {order: "min(6, 29 - stock - sum(pipeline))"}}
      lost-sales | base stock 30, capped at 6 | policy={decisions: {order: "min(6, 30 - stock - sum(pipeline))"}}
      lost-sales | network, 10 updates | training.updates=10
      lost-sales | network, 20 updates | training.updates=20
      lost-sales | network, 400 updates | training.updates=400
      fixed-cost | (s, S) = (6, 40) | policy={decisions: {place: stock <= 6, quantity: 40 - stock}}
      fixed-cost | (s, S) = (6, 32) | policy={decisions: {place: stock <= 6, quantity: 32 - stock}}
      fixed-cost | (s, S) = (6, 52) | policy={decisions: {place: stock <= 6, quantity: 52 - stock}}
      fixed-cost | (s, S) = (10, 40) | policy={decisions: {place: stock <= 10, quantity: 40 - stock}}
      fixed-cost | network, 100 updates | training.updates=100
      shuttle | go at 12 | policy={decisions: {shuttle: queue >= 12}}
      shuttle | go at 9 | policy={decisions: {shuttle: queue >= 9}}
      shuttle | go at 7 | policy={decisions: {shuttle: queue >= 7}}
      shuttle | network, 300 updates | training.updates=300
      admission | admit all | policy={decisions: {answer: admit}}
      admission | network, 100 updates | training.updates=100
      admission | network, 2,000 updates | training.updates=2000
      dual-sourcing | network, 15 updates | training.updates=15
      dual-sourcing | network, 1,000 updates | training.updates=1000
      asset-selling | network, 15 updates | training.updates=15
      asset-selling | network, 1,000 updates | training.updates=1000
      american-put | exercise below 30 | policy={decisions: {action: "price < 30 or t == 50"}}
      american-put | exercise below 32 | policy={decisions: {action: "price < 32 or t == 50"}}
      american-put | exercise below 35 | policy={decisions: {action: "price < 35 or t == 50"}}
      asset-selling | sell above 96 | policy={decisions: {action: offer > 96}}
      asset-selling | sell above 83 | policy={decisions: {action: offer > 83}}
      american-put | network, 30 updates | training.updates=30
      american-put | network, 1,000 updates | training.updates=1000
      riverswim | network, 600 updates | training.updates=600
      """;

  private ImprovementPower() {}

  /** Takes a pattern for the rows to run. */
  public static void main(String[] args) {
    List<double[]> runs = new ArrayList<>();
    System.out.println(
        "| Problem | Policy | True gap, % | Found, % | Flagged |\n|---|---|--:|--:|--:|");
    for (String line :
        POLICIES
            .lines()
            .filter(each -> args.length == 0 || Pattern.compile(args[0]).matcher(each).find())
            .toList()) {
      String[] cells = line.split(" \\| ");
      List<double[]> own =
          IntStream.rangeClosed(1, SEEDS).mapToObj(seed -> run(cells[0], cells[2], seed)).toList();
      runs.addAll(own);
      System.out.println(
          Text.format(
              "| %s | %s | %s | %s | %d of %d |",
              cells[0], cells[1], span(own, 0), span(own, 1), flagged(own), SEEDS));
    }
    List<double[]> poor = runs.stream().filter(run -> run[0] > 2).toList();
    List<double[]> good = runs.stream().filter(run -> run[0] < 0.1).toList();
    System.out.println(
        Text.format(
            "%nFlagged: %d of the %d runs with a gap above 2%%, and %d of the %d within 0.1%%.",
            flagged(poor), poor.size(), flagged(good), good.size()));
  }

  /** The true gap, the gap found, and 1 if it was flagged. */
  private static double[] run(String config, String setting, int seed) {
    Result result =
        Fixtures.train(
            Fixtures.shipped(
                config, setting, "training.seed=" + seed, "evaluation.improvement=true"));
    Improvement found = result.improvement();
    return new double[] {
      result.baselines().get(0).gap().percent(), found.percent(), found.isMaterial() ? 1 : 0
    };
  }

  private static long flagged(List<double[]> runs) {
    return runs.stream().filter(run -> run[2] == 1).count();
  }

  private static String span(List<double[]> runs, int column) {
    DoubleSummaryStatistics all = runs.stream().mapToDouble(run -> run[column]).summaryStatistics();
    String low = Text.format("%.2f", all.getMin());
    String high = Text.format("%.2f", all.getMax());
    return low.equals(high) ? low : low + " to " + high;
  }
}
