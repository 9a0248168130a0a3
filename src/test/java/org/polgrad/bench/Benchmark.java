package org.polgrad.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.polgrad.evaluate.Gap;
import org.polgrad.evaluate.Interval;
import org.polgrad.run.Hardware;
import org.polgrad.run.Jobs;
import org.polgrad.run.Observer;
import org.polgrad.run.Result;
import org.polgrad.support.Text;
import org.polgrad.testing.Fixtures;

/**
 * Trains the instances of scripts/instances.txt, and prints a Markdown table for each group. With
 * several seeds a row shows the median run, and the worst gap beside it.
 */
public final class Benchmark {
  private record Instance(
      String group,
      String name,
      String config,
      int seeds,
      String reference,
      List<String> settings) {
    static Instance parse(String line) {
      List<String> cells = Stream.of(line.split("\\|", 6)).map(String::strip).toList();
      return new Instance(
          cells.get(0),
          cells.get(1),
          cells.get(2),
          Integer.parseInt(cells.get(3)),
          cells.get(4),
          Stream.of(cells.get(5).split(";"))
              .map(String::strip)
              .filter(each -> !each.isEmpty())
              .toList());
    }
  }

  private Benchmark() {}

  /** Takes the groups to run; all of them when none is given. */
  public static void main(String[] args) throws IOException {
    Map<String, List<Instance>> groups =
        Files.readAllLines(Path.of("scripts/instances.txt")).stream()
            .filter(line -> !line.isBlank() && !line.startsWith("#"))
            .map(Instance::parse)
            .collect(
                Collectors.groupingBy(Instance::group, LinkedHashMap::new, Collectors.toList()));
    for (String group : args.length == 0 ? List.copyOf(groups.keySet()) : List.of(args)) {
      System.out.println(
          "\n"
              + group
              + "\n\n"
              + "| Instance | Objective | Reference | Gap, % | 95% interval | Worst gap | Seconds"
              + " |\n"
              + "|---|--:|--:|--:|--:|--:|--:|");
      DoubleSummaryStatistics gaps =
          groups.get(group).stream()
              .mapToDouble(Benchmark::run)
              .filter(Double::isFinite)
              .summaryStatistics();
      System.out.println(
          Text.format("%nMean gap %+.3f%%, worst %+.3f%%", gaps.getAverage(), gaps.getMax()));
    }
  }

  private static double run(Instance instance) {
    String data = System.getenv("POLGRAD_DATA");
    if (data == null && instance.settings().toString().contains("$DATA")) {
      System.out.println("| " + instance.name() + " | skipped: POLGRAD_DATA is not set |");
      return Double.NaN;
    }
    List<Result> results = new ArrayList<>();
    for (int seed = 1; seed <= instance.seeds(); seed++) {
      List<String> settings =
          new ArrayList<>(
              instance.settings().stream()
                  .map(each -> each.replace("$DATA", String.valueOf(data)))
                  .toList());
      settings.add("training.seed=" + seed);
      if (instance.reference().matches("-?[\\d.]+")) {
        settings.add("baselines={reference: {type: value, value: " + instance.reference() + "}}");
      }
      results.add(
          Jobs.train(
                  Fixtures.shipped(instance.config(), settings.toArray(String[]::new)),
                  Hardware.automatic(),
                  null,
                  Observer.SILENT)
              .result());
    }
    results.sort(Comparator.comparingDouble(result -> reference(instance, result).gap().percent()));
    Result median = results.get(results.size() / 2);
    Gap gap = reference(instance, median).gap();
    Interval interval = gap.interval();
    System.out.println(
        Text.format(
            "| %s | %s | %s | %+.3f | %s | %s | %.1f |",
            instance.name(),
            Text.number(median.policy().objective(), 5),
            Text.number(reference(instance, median).objective(), 5),
            gap.percent(),
            interval.high() - interval.low() < 1e-5
                ? "exact"
                : Text.format("%+.3f to %+.3f", interval.low(), interval.high()),
            results.size() > 1
                ? Text.format(
                    "%+.3f", reference(instance, results.get(results.size() - 1)).gap().percent())
                : "",
            results.stream()
                .mapToDouble(result -> result.training().seconds())
                .max()
                .orElseThrow()));
    return gap.percent();
  }

  /** The best of the baselines whose names match. */
  private static Result.Score reference(Instance instance, Result result) {
    return result.baselines().stream()
        .filter(
            score -> score.name().equals("reference") || score.name().matches(instance.reference()))
        .max(Comparator.comparingDouble(score -> score.gap().percent()))
        .orElseThrow();
  }
}
