package org.polgrad.app.report;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.recorded;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.compare.Comparison;
import org.polgrad.app.compare.Result;
import org.polgrad.app.compare.ResultTable;
import org.polgrad.app.job.OpenJob;
import org.polgrad.app.page.Chart;
import org.polgrad.app.page.Page;
import org.polgrad.baseline.Baseline;
import org.polgrad.baseline.Score;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.Use;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Engine;
import org.polgrad.learn.loop.Metrics;
import org.polgrad.learn.loop.Trained;
import org.polgrad.learn.search.SearchResult;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.RecordedPaths;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.improve.Improvement;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.Interval;
import org.polgrad.simulate.paths.PathSource;

/** The page that shows what a run learned. */
public final class RunReport {

  private static final int MOST_RECORDED_PERIODS = 1024;
  private static final int MOST_RECORDED_VALUES = 2_000_000;
  private static final int RECORDED_PATHS = 128;

  private final Page page;
  private final Problem problem;
  private final OpenJob job;
  private final Comparison.Findings findings;
  private final Result result;
  private final Engine engine;
  private final String unit;

  private RunReport(String name, OpenJob job, Comparison.Findings findings) {
    this.page = new Page(name);
    this.job = job;
    this.problem = job.problem;
    this.findings = findings;
    this.result = findings.result();
    this.engine = job.engines.probing();
    this.unit = problem.maximise() ? "reward" : "cost";
  }

  public static String html(
      String name, OpenJob job, Trained trained, Comparison.Findings findings) {
    RunReport report = new RunReport(name, job, findings);
    report.summary();
    report.candidates();
    if (!trained.curve().isEmpty() && trained.chosen() >= 0) {
      report.learning(trained.curve(), trained.chosen());
    }
    report.mistakes();
    report.behaviour(trained.policy());
    if (findings.plan().source().isUneven()) {
      new SeriesReport(report.problem, findings, report.engine).addTo(report.page);
    } else {
      report.spread(trained.policy());
    }
    report.page.heading("Config");
    report.page.code(job.stated.yaml());
    return report.page.html();
  }

  /** What the indices on a chart of choices stand for. */
  static String legend(List<String> choices) {
    IntStream indices = IntStream.range(0, choices.size());
    String list = Text.list(indices.mapToObj(i -> i + " is " + choices.get(i)).toList());
    return choices.isEmpty() || choices.get(0).equals("0") ? "" : " " + list + ".";
  }

  private void summary() {
    page.paragraph(
        ResultTable.title(result)
            + ". "
            + (problem.maximise() ? "Higher" : "Lower")
            + " is better.");
    page.table(ResultTable.rows(result), 1, 4);
    if (ResultTable.measures(result).size() > 1) {
      page.table(ResultTable.measures(result), 2, 3);
    }
    ResultTable.footnotes(result).forEach(page::paragraph);
    ResultTable.diagnosis(result).forEach(page::paragraph);
    result.warnings().forEach(page::warning);
  }

  private void learning(List<Metrics> curve, int chosen) {
    Function<ToDoubleFunction<Metrics>, double[]> column =
        figure -> curve.stream().mapToDouble(figure).toArray();
    double[] updates = column.apply(Metrics::update);
    Chart chart = new Chart("update", unit).zoomedPast(0.1);
    String bands = Text.format("Bands are %s%% intervals", Text.number(100 * result.confidence()));
    String kept = ". The policy of update " + chosen + " was kept.";
    String caption;
    if (job.training.paths().online()) {
      chart.line("policy", updates, column.apply(Metrics::training));
      result
          .baselines()
          .forEach(
              score -> chart.level(score.name(), score.objective(), halfWidth(score.interval())));
      caption =
          "The " + unit + " per period as the run went on, and each baseline's over the whole run.";
    } else if (!problem.objective().targets().isEmpty()) {
      chart.line("policy", updates, column.apply(Metrics::validation));
      caption =
          "The first run on the validation paths, with the requirements charged at a first price."
              + " Later runs found their prices.";
    } else if (!PathSource.of(problem).canRedraw()) {
      chart.line(
          "policy",
          updates,
          column.apply(Metrics::validation),
          column.apply(row -> errors() * row.validationError()));
      result.baselines().forEach(score -> onValidation(score.name(), chart));
      caption = "On the validation rows, not the test rows of the table. " + bands + kept;
    } else {
      chart.line("policy", updates, column.apply(Metrics::validation));
      curve.stream()
          .filter(row -> row.update() == chosen)
          .findFirst()
          .ifPresent(row -> atTheirGaps(row.validation(), chart));
      caption =
          "The policy on the validation paths. Those paths' own luck is no part of a gap, so each"
              + " baseline stands at its tested distance from the kept policy. "
              + bands
              + " of those distances"
              + kept;
    }
    page.heading("Learning");
    page.figure(chart, caption);
    page.figure(
        new Chart("update", "gradient norm")
            .logarithmic()
            .line("mean", updates, column.apply(Metrics::gradientNorm))
            .line("largest", updates, column.apply(Metrics::largestGradientNorm)),
        "The scaled gradient before clipping, between one validation and the next.");
  }

  private void atTheirGaps(double validation, Chart chart) {
    for (Score score : result.baselines()) {
      chart.level(
          score.name(),
          score.beside(validation, problem.sign(), requireNonNull(result.policy())),
          halfWidth(requireNonNull(score.gap()).interval()) * Math.abs(score.objective()) / 100);
    }
  }

  private static double halfWidth(@Nullable Interval interval) {
    return interval == null ? 0 : interval.halfWidth();
  }

  private double errors() {
    return new NormalDistribution(null, 0, 1)
        .inverseCumulativeProbability((1 + result.confidence()) / 2);
  }

  private void candidates() {
    Result.Training training = requireNonNull(result.training());
    if (training.candidates().size() < 2) {
      return;
    }
    List<List<String>> rows =
        new ArrayList<>(List.of(List.of("candidate", "updates", "validation", "")));
    for (SearchResult.Tried each : training.candidates()) {
      String validation =
          Double.isFinite(each.validation()) ? Text.number(each.validation()) : "failed";
      rows.add(
          List.of(
              each.name(),
              Text.format("%,d", each.updates()),
              validation,
              each.name().equals(training.winner()) ? "kept" : ""));
    }
    page.heading("Candidates");
    page.paragraph(
        "Each was trained on the same problem, and the better ones for longer. All met the same"
            + " validation paths. A later one replaces the leader only if it is better there by"
            + " more than the noise.");
    page.table(rows, 1, 2);
  }

  private void mistakes() {
    Improvement improvement = result.improvement();
    if (improvement == null || improvement.errors().isEmpty()) {
      return;
    }
    List<List<String>> rows =
        new ArrayList<>(List.of(List.of("state", "the policy", "better", "gain")));
    for (Improvement.Mistake each : improvement.errors()) {
      String time =
          problem.horizon().isFinite() || Graphs.reads(concat(problem.outputs()), problem.time())
              ? "t = " + each.time()
              : "";
      String state = problem.values(each.state());
      rows.add(
          List.of(
              time + (time.isEmpty() || state.isEmpty() ? "" : ", ") + state,
              decisions(each.decision()),
              decisions(each.better()),
              Text.number(each.gain(), 3)));
    }
    page.heading("Where the policy errs most");
    page.paragraph(
        "In these states of its own paths, another decision does better when the policy takes over"
            + " after it. The gain is in units of the "
            + unit
            + ", for one visit.");
    page.table(rows, 3, 3);
  }

  private String decisions(double[] values) {
    List<String> parts = new ArrayList<>();
    int at = 0;
    for (Decision decision : problem.decisions()) {
      DoubleFunction<String> text =
          value ->
              decision.isCategorical()
                  ? decision.choiceNames().get((int) value)
                  : Text.number(value, 4);
      List<String> texts = Arrays.stream(values, at, at + decision.size()).mapToObj(text).toList();
      parts.add(
          decision.name()
              + " = "
              + (texts.size() == 1 ? texts.get(0) : "[" + Text.list(texts) + "]"));
      at += decision.size();
    }
    return Text.list(parts);
  }

  /** A baseline that has no policy, or cannot run on the validation rows, is left off the chart. */
  private void onValidation(String name, Chart chart) {
    Controller rule = requireNonNull(findings.baselines().get(name)).controller().orElse(null);
    if (rule == null) {
      return;
    }
    try {
      EvaluationPaths plan =
          findings.plan().source().validation(Use.LEARNING_CURVE, rule, 0, 0, job.training.seed());
      CostSample sample = Evaluator.evaluate(problem, rule, plan, engine, "a baseline").sample();
      chart.level(name, problem.sign() * sample.estimate(), errors() * sample.standardError());
    } catch (BadInputException | RunFailedException unfit) {
      page.paragraph("'" + name + "' cannot run on the validation rows.");
    }
  }

  private void behaviour(FrozenPolicy policy) {
    EvaluationPaths plan = findings.plan();
    Node inputs = Freezer.cells(policy, problem);
    Map<String, Node> panels = new LinkedHashMap<>();
    problem.decisions().forEach(decision -> panels.put(decision.name(), decision.input()));
    panels.put(unit + " per period", mul(problem.cost(), problem.sign()));
    problem.data().spec().columns().stream()
        .limit(2)
        .forEach(column -> panels.put(column.name(), recorded(column.name(), 0, 1)));
    problem.states().forEach(state -> panels.put(state.name(), state.input()));
    panels.values().removeIf(node -> node.size() == 0);
    Node clock = problem.period();
    List<Node> probes = Stream.concat(Stream.of(inputs, clock), panels.values().stream()).toList();
    int fitting = MOST_RECORDED_VALUES / MOST_RECORDED_PERIODS / concat(probes).size();
    int paths =
        Math.min(Math.min(plan.paths(), RECORDED_PATHS), Math.max(RECORDED_PATHS / 4, fitting));
    int periods =
        Math.min(
            plan.periods(),
            plan.source().canRedraw() && !problem.horizon().isFinite()
                ? PathCharts.SHOWN_PERIODS
                : MOST_RECORDED_PERIODS);
    periods = Math.max(1, Math.min(periods, MOST_RECORDED_VALUES / paths / concat(probes).size()));
    ClosedLoop loop = ClosedLoop.along(plan, problem, Freezer.thaw(policy, problem), false);
    Node first = plan.someStart();
    RecordedPaths recorded =
        new RecordedPaths(loop, first, probes, paths, periods, plan.key(), engine);

    page.heading("Policy");
    if (policy.needsDjl()) {
      page.paragraph("A policy with a DJL block is not drawn.");
    } else {
      double[][] visited = new double[inputs.size()][];
      Arrays.setAll(visited, cell -> recorded.column(inputs, cell));
      new PolicyPictures(policy, visited, readsWholeState(policy) ? optimum() : null).addTo(page);
    }
    if (periods > 1) {
      PathCharts charts =
          new PathCharts(
              problem,
              recorded,
              paths,
              panels,
              clock,
              plan.source().canRedraw() || plan.source().isUneven() ? "period" : "row");
      charts.addSamplePath(page);
      charts.addBands(page);
    }
  }

  private boolean readsWholeState(FrozenPolicy policy) {
    return policy.inputs().stream()
        .filter(each -> each.role() == FrozenPolicy.Role.STATE)
        .map(FrozenPolicy.Input::name)
        .toList()
        .equals(
            problem.states().stream().filter(each -> each.size() > 0).map(State::name).toList());
  }

  private PolicyPictures.@Nullable Optimum optimum() {
    for (Map.Entry<String, Baseline.Solved> entry : findings.baselines().entrySet()) {
      Optional<Inputs.Rule> rule = entry.getValue().optimum(problem);
      if (rule.isPresent()) {
        return new PolicyPictures.Optimum(entry.getKey(), rule.get());
      }
    }
    return null;
  }

  private void spread(FrozenPolicy policy) {
    EvaluationPaths plan = findings.plan();
    // The mean of an antithetic pair is no path's cost.
    EvaluationPaths single =
        EvaluationPaths.drawn(
            problem, plan.smaller().paths(), plan.periods(), plan.warmup(), plan.key());
    CostSample sample =
        plan.mirrored()
            ? Evaluator.evaluate(
                    problem, Freezer.thaw(policy, problem), single, engine, "the policy")
                .sample()
            : requireNonNull(findings.costs());
    double[] values =
        Arrays.stream(sample.costs()).map(cost -> problem.sign() * cost).sorted().toArray();
    String items = job.training.paths().online() ? "updates" : plan.source().items();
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
