package org.polgrad.run;

import static java.util.Objects.requireNonNull;
import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.mul;
import static org.polgrad.expr.Nodes.recorded;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.jspecify.annotations.Nullable;
import org.polgrad.baseline.Baseline;
import org.polgrad.data.Dataset;
import org.polgrad.engine.Engine;
import org.polgrad.evaluate.Evaluator;
import org.polgrad.evaluate.Interval;
import org.polgrad.evaluate.Plan;
import org.polgrad.evaluate.Sample;
import org.polgrad.expr.Node;
import org.polgrad.finite.Inputs;
import org.polgrad.policy.Freezer;
import org.polgrad.policy.FrozenPolicy;
import org.polgrad.problem.Problem;
import org.polgrad.random.Purpose;
import org.polgrad.report.Chart;
import org.polgrad.report.Page;
import org.polgrad.simulation.ClosedLoop;
import org.polgrad.simulation.Tour;
import org.polgrad.support.BadInputException;
import org.polgrad.support.RunFailedException;
import org.polgrad.support.Text;
import org.polgrad.train.Metrics;
import org.polgrad.train.Trained;

/** The page that shows what a run learned. */
final class RunReport {
  static final int SHOWN_PERIODS = 168;
  private static final int LONGEST_TOUR = 1024;
  private static final int TOURED_VALUES = 2_000_000;
  private static final int TOURED_PATHS = 32;
  private static final int MOST_SERIES = 4;
  private static final int MOST_PANELS = 8;

  private final Page page;
  private final Problem problem;
  private final Study study;
  private final Comparison.Findings findings;
  private final Result result;
  private final Engine engine;
  private final String unit;

  private RunReport(String name, Study study, Comparison.Findings findings, Engine engine) {
    this.page = new Page(name);
    this.study = study;
    this.problem = study.problem;
    this.findings = findings;
    this.result = findings.result();
    this.engine = engine;
    this.unit = problem.maximise() ? "reward" : "cost";
  }

  static String html(
      String name, Study study, Trained trained, Comparison.Findings findings, Engine engine) {
    RunReport report = new RunReport(name, study, findings, engine);
    report.summary();
    if (!trained.curve().isEmpty()) {
      report.learning(trained.curve(), trained.chosen());
    }
    report.behaviour(trained.policy());
    report.spread();
    report.page.heading("Config");
    report.page.code(study.config.yaml());
    return report.page.html();
  }

  /** What the indices on a chart of choices stand for. */
  static String legend(List<String> choices) {
    return choices.isEmpty() || choices.get(0).equals("0")
        ? ""
        : " "
            + Text.list(
                IntStream.range(0, choices.size())
                    .mapToObj(i -> i + " is " + choices.get(i))
                    .toList())
            + ".";
  }

  private void summary() {
    page.paragraph(
        ResultTable.title(result)
            + ". "
            + (problem.maximise() ? "Higher" : "Lower")
            + " is better.");
    page.table(ResultTable.rows(result), 1, 4);
    ResultTable.footnotes(result).forEach(page::paragraph);
    result.warnings().forEach(page::warning);
  }

  private void learning(List<Metrics> curve, int chosen) {
    Function<ToDoubleFunction<Metrics>, double[]> column =
        figure -> curve.stream().mapToDouble(figure).toArray();
    double[] updates = column.apply(Metrics::update);
    double confidence = result.confidence();
    double errors =
        new NormalDistribution(null, 0, 1).inverseCumulativeProbability((1 + confidence) / 2);
    boolean online = study.config.training().online();
    Chart chart = new Chart("update", unit).zoomedPast(0.1);
    if (online) {
      chart.line("policy", updates, column.apply(Metrics::training));
    } else {
      chart.line(
          "policy",
          updates,
          column.apply(Metrics::validation),
          column.apply(row -> errors * row.validationError()));
    }
    boolean otherRows = problem.data() != null && !online;
    for (Result.Score score : result.baselines()) {
      Interval interval = score.interval();
      List<Node> rule = requireNonNull(findings.baselines().get(score.name())).decisions();
      if (!otherRows) {
        chart.level(
            score.name(),
            score.objective(),
            interval == null ? 0 : (interval.high() - interval.low()) / 2);
      } else if (!rule.isEmpty()) {
        onValidation(rule)
            .ifPresent(
                sample ->
                    chart.level(
                        score.name(),
                        problem.sign() * sample.estimate(),
                        errors * sample.standardError()));
      }
    }
    page.heading("Learning");
    page.figure(
        chart,
        online
            ? "The "
                + unit
                + " per period as the run went on, and each baseline's over the whole run."
            : (otherRows
                    ? "On the validation rows, not the test rows of the table"
                    : "The policy on validation paths, and the baselines as in the table")
                + ". Bands are "
                + Text.number(100 * confidence)
                + "% intervals. The policy of update "
                + chosen
                + " was kept.");
    page.figure(
        new Chart("update", "gradient norm")
            .logarithmic()
            .line("mean", updates, column.apply(Metrics::gradientNorm))
            .line("largest", updates, column.apply(Metrics::largestGradientNorm)),
        "The scaled gradient before clipping, between one validation and the next.");
  }

  /**
   * A rule that was tested may still not run on the validation rows, and is then left off the
   * chart.
   */
  private Optional<Sample> onValidation(List<Node> rule) {
    try {
      Plan plan =
          Plan.onData(
              problem,
              rule,
              Dataset.Part.VALIDATION,
              Purpose.VALIDATION.key(study.config.training().seed(), 0),
              null);
      return Optional.of(Evaluator.evaluate(problem, rule, plan, engine, "a baseline").sample());
    } catch (BadInputException | RunFailedException unfit) {
      return Optional.empty();
    }
  }

  private void behaviour(FrozenPolicy policy) {
    Plan plan = findings.plan();
    Node inputs = Freezer.cells(policy, problem);
    Map<String, Node> panels = new LinkedHashMap<>();
    problem.decisions().forEach(decision -> panels.put(decision.name(), decision.input()));
    panels.put(unit + " per period", mul(problem.cost(), problem.sign()));
    if (problem.data() != null) {
      problem.data().spec().columns().stream()
          .limit(2)
          .forEach(column -> panels.put(column.name(), recorded(column.name(), 0, 1)));
    }
    problem.states().forEach(state -> panels.put(state.name(), state.input()));
    panels.values().removeIf(node -> node.size() == 0);
    List<Node> probes =
        Stream.concat(Stream.of(inputs, problem.time()), panels.values().stream()).toList();
    int paths = Math.min(plan.paths(), TOURED_PATHS);
    int periods =
        Math.min(
            plan.periods(),
            plan.rows() == null && !problem.horizon().isFinite() ? SHOWN_PERIODS : LONGEST_TOUR);
    periods = Math.max(1, Math.min(periods, TOURED_VALUES / paths / concat(probes).size()));
    Tour tour =
        new Tour(
            new ClosedLoop(problem, Freezer.thaw(policy, problem), false),
            constant(plan.firstTime(0)),
            probes,
            paths,
            periods,
            plan.key(),
            engine);

    page.heading("Policy");
    if (policy.needsDjl()) {
      page.paragraph("A policy with a DJL block is not drawn.");
    } else {
      new PolicyPictures(
              policy,
              IntStream.range(0, inputs.size())
                  .mapToObj(cell -> tour.column(inputs, cell))
                  .toArray(double[][]::new),
              optimum())
          .addTo(page);
    }
    if (periods > 1) {
      samplePath(tour, panels, paths);
    }
  }

  private void samplePath(Tour tour, Map<String, Node> panels, int paths) {
    int path =
        IntStream.range(0, paths)
            .boxed()
            .sorted(Comparator.comparingInt(tour::length))
            .toList()
            .get(paths / 2);
    int length = Math.min(SHOWN_PERIODS, tour.length(path));
    double[] times = Arrays.copyOf(tour.series(problem.time(), 0, path), length);
    page.heading("A sample path");
    panels.entrySet().stream()
        .limit(MOST_PANELS)
        .forEach(
            panel -> {
              String name = panel.getKey();
              int size = panel.getValue().size();
              Chart chart = new Chart(problem.data() == null ? "period" : "row", name).flat();
              for (int i = 0; i < Math.min(size, MOST_SERIES); i++) {
                chart.line(
                    size == 1 ? "" : name + "[" + i + "]",
                    times,
                    Arrays.copyOf(tour.series(panel.getValue(), i, path), length));
              }
              String choices =
                  problem.decisions().stream()
                      .filter(decision -> decision.name().equals(name))
                      .map(decision -> legend(decision.choiceNames()))
                      .collect(Collectors.joining());
              page.figure(
                  chart,
                  (size > MOST_SERIES
                          ? "The first " + MOST_SERIES + " of " + size + " elements."
                          : "")
                      + choices);
            });
  }

  private PolicyPictures.@Nullable Optimum optimum() {
    for (Map.Entry<String, Baseline> entry : findings.baselines().entrySet()) {
      if (entry.getValue() instanceof Baseline.Exact exact) {
        return new PolicyPictures.Optimum(entry.getKey(), exact.solver()::optimalDecision);
      }
      if (entry.getValue() instanceof Baseline.Known known && !known.decisions().isEmpty()) {
        return new PolicyPictures.Optimum(entry.getKey(), Inputs.rule(problem, known.decisions()));
      }
    }
    return null;
  }

  private void spread() {
    Sample sample = requireNonNull(findings.sample());
    double[] values =
        Arrays.stream(sample.costs()).map(cost -> problem.sign() * cost).sorted().toArray();
    String items =
        study.config.training().online()
            ? "updates"
            : sample.series() && !problem.horizon().isFinite() ? "periods" : "paths";
    page.heading("Spread of outcomes");
    page.figure(
        new Chart(unit, "% of " + items).histogram(values),
        Text.format(
            "The %s of each of %,d %s. Nine in ten lie between %s and %s.",
            problem.horizon().isAverage() && !items.equals("periods") ? "average " + unit : unit,
            values.length,
            items,
            Text.number(values[values.length / 20], 4),
            Text.number(values[values.length - 1 - values.length / 20], 4)));
  }
}
