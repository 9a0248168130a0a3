package org.polgrad.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.app.Request;
import org.polgrad.app.compare.Result;
import org.polgrad.app.config.Config;
import org.polgrad.app.job.Hardware;
import org.polgrad.baseline.ExactBaseline;
import org.polgrad.baseline.Score;
import org.polgrad.core.support.Text;
import org.polgrad.learn.loop.Listener;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.ProblemCompiler;
import org.polgrad.simulate.evaluate.Gap;
import org.polgrad.solve.finite.ExactSolver;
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

  private record Figures(double reference, double gap, String interval, double seconds) {}

  /** An instance's median run, its worst gap, and the seconds of its slowest training. */
  private record Row(Instance instance, Figures median, double worst, double seconds) {}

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
      List<Row> rows =
          groups.get(group).stream().map(Benchmark::run).flatMap(Optional::stream).toList();
      // An incomplete table gets another name, and so replaces none in the docs.
      String name = group + (rows.size() < groups.get(group).size() ? "-incomplete" : "");
      printRows(name, rows);
      printSummary(name, rows);
    }
  }

  private static void printRows(String group, List<Row> rows) {
    boolean sampled = rows.stream().anyMatch(row -> !row.median().interval().isEmpty());
    boolean seeds = rows.stream().anyMatch(row -> row.instance().seeds() > 1);
    System.out.println("\n# " + group + "\n");
    System.out.println(
        "| Instance | Reference | Gap, % |"
            + (sampled ? " 95% interval |" : "")
            + (seeds ? " Worst gap |" : "")
            + " Seconds |");
    System.out.println("|---|--:|--:|--:|" + (sampled ? "--:|" : "") + (seeds ? "--:|" : ""));
    for (Row row : rows) {
      Figures median = row.median();
      System.out.println(
          Text.format(
              "| %s | %s | %+.2f |%s%s %.0f |",
              row.instance().name(),
              Text.number(median.reference(), 6),
              median.gap(),
              sampled ? " " + median.interval() + " |" : "",
              seeds ? Text.format(" %+.2f |", row.worst()) : "",
              row.seconds()));
    }
  }

  private static void printSummary(String group, List<Row> rows) {
    DoubleSummaryStatistics gaps =
        rows.stream().mapToDouble(row -> row.median().gap()).summaryStatistics();
    DoubleSummaryStatistics seconds = rows.stream().mapToDouble(Row::seconds).summaryStatistics();
    System.out.println("\n# " + group + "-summary\n");
    System.out.println(
        "| Instances | Seeds | Mean gap, % | Worst gap | Seconds |\n|--:|--:|--:|--:|--:|");
    System.out.println(
        Text.format(
            "| %d | %d | %+.2f | %+.2f | %.0f to %.0f |",
            rows.size(),
            rows.stream().mapToInt(row -> row.instance().seeds()).max().orElse(0),
            gaps.getAverage(),
            rows.stream().mapToDouble(Row::worst).max().orElse(Double.NaN),
            seconds.getMin(),
            seconds.getMax()));
  }

  /** A gap with half the width of its interval, if it has one to speak of. */
  static String describe(Gap gap) {
    double half = gap.interval().halfWidth();
    return Text.format("%+.2f", gap.percent())
        + (half < 0.005 ? "" : Text.format(" \u00B1 %.2f", half));
  }

  private static Optional<Row> run(Instance instance) {
    String data = System.getenv("POLGRAD_DATA");
    if (data == null && instance.settings().toString().contains("$DATA")) {
      System.err.println(instance.name() + " is skipped: POLGRAD_DATA is not set");
      return Optional.empty();
    }
    List<String> settings =
        instance.settings().stream()
            .map(each -> each.replace("$DATA", String.valueOf(data)))
            .toList();
    BiFunction<Integer, List<String>, Request.Run> train =
        (seed, more) ->
            new Request.Train(
                    Fixtures.shipped(
                        instance.config(),
                        Stream.of(settings, more, List.of("training.seed=" + seed))
                            .flatMap(List::stream)
                            .toArray(String[]::new)),
                    Hardware.automatic(),
                    null,
                    true)
                .run(Listener.NONE);
    IntFunction<Figures> measure =
        instance.reference().equals("exact")
            ? exactly(Fixtures.shipped(instance.config(), settings.toArray(String[]::new)), train)
            : seed -> {
              boolean typed = instance.reference().matches("-?[\\d.]+");
              Result result =
                  train
                      .apply(
                          seed,
                          typed
                              ? List.of(
                                  "baselines={reference: {type: value, value: "
                                      + instance.reference()
                                      + "}}")
                              : List.of())
                      .result();
              Score reference = reference(instance, result);
              return new Figures(
                  reference.objective(),
                  reference.gap().percent(),
                  Text.format(
                      "%+.2f to %+.2f",
                      reference.gap().interval().low(), reference.gap().interval().high()),
                  result.training().seconds());
            };
    List<Figures> runs =
        IntStream.rangeClosed(1, instance.seeds())
            .mapToObj(measure)
            .sorted(Comparator.comparingDouble(Figures::gap))
            .toList();
    Figures median = runs.get(runs.size() / 2);
    double seconds = Math.ceil(runs.stream().mapToDouble(Figures::seconds).max().orElseThrow());
    System.err.println(
        Text.format("%s: %+.2f%% in %.0f s", instance.name(), median.gap(), seconds));
    return Optional.of(new Row(instance, median, runs.get(runs.size() - 1).gap(), seconds));
  }

  /** Solves the config's first baseline once, and values each seed's policy on its model. */
  private static IntFunction<Figures> exactly(
      Config config, BiFunction<Integer, List<String>, Request.Run> train) {
    Problem problem = ProblemCompiler.compile(config.problem());

    ExactSolver solver =
        new ExactSolver(problem, ((ExactBaseline) config.baselines().get(0).baseline()).model());
    double optimum = solver.optimum().cost();

    return seed -> {
      Request.Run run = train.apply(seed, List.of("baselines=null", "evaluation.paths=64"));
      ExactSolver.Value value =
          solver.valueOf(Freezer.thaw(run.file().policy(), problem)).orElseThrow();
      return new Figures(
          problem.sign() * optimum,
          100 * (value.cost() - optimum) / Math.abs(optimum),
          value.clamped() > 1e-6 && !solver.isApproximate() ? "leaves the ranges" : "",
          run.result().training().seconds());
    };
  }

  /** The best of the baselines whose names match. */
  private static Score reference(Instance instance, Result result) {
    return result.baselines().stream()
        .filter(
            score -> score.name().equals("reference") || score.name().matches(instance.reference()))
        .max(Comparator.comparingDouble(score -> score.gap().percent()))
        .orElseThrow();
  }
}
