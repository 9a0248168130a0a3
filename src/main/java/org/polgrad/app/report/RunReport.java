package org.polgrad.app.report;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.concat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.compare.Comparison;
import org.polgrad.app.compare.Result;
import org.polgrad.app.compare.ResultTable;
import org.polgrad.app.job.OpenJob;
import org.polgrad.app.page.Chart;
import org.polgrad.app.page.Page;
import org.polgrad.baseline.Baseline;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Engine;
import org.polgrad.learn.loop.Trained;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.improve.Improvement;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;

/** The page that shows what a run learned. */
public final class RunReport {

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
    Typical typical =
        new Typical(
            job.problem,
            Freezer.thaw(trained.policy(), job.problem),
            findings.plan(),
            report.engine);
    Verdict verdict = new Verdict(job.problem, findings);
    LimitsReport limits = new LimitsReport(job.problem, findings.result(), typical);
    verdict.addOpening(report.page);
    verdict.addTerms(report.page);
    limits.addLimits(report.page);
    report.summary();
    limits.addItems(report.page);
    report.pictures(trained.policy(), typical);
    report.paths(trained.policy());
    if (findings.plan().source().isUneven()) {
      new SeriesReport(report.problem, findings, report.engine).addTo(report.page);
    } else {
      report.spread(trained.policy());
    }
    report.mistakes();
    report.page.folded(
        "How it was trained", () -> new TrainingReport(report.page, job, findings).add(trained));
    report.page.folded("The config", () -> report.page.code(job.stated.yaml()));
    return report.page.html();
  }

  /** What the indices on a chart of choices stand for. */
  static String legend(List<String> choices) {
    IntStream indices = IntStream.range(0, choices.size());
    String list = Text.list(indices.mapToObj(i -> i + " is " + choices.get(i)).toList());
    return choices.isEmpty() || choices.get(0).equals("0") ? "" : " " + list + ".";
  }

  private void summary() {
    page.heading("The test");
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
    page.folded(
        "Where the policy errs most",
        () -> {
          page.paragraph(
              "In these states of its own paths, another decision does better when the policy takes"
                  + " over after it. The gain is in units of the "
                  + unit
                  + ", for one visit.");
          page.table(rows, 3, 3);
        });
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
      List<String> named =
          IntStream.range(0, texts.size())
              .mapToObj(
                  i ->
                      (decision.value().axes().isEmpty() ? "" : decision.value().label(i) + ": ")
                          + texts.get(i))
              .toList();
      parts.add(
          decision.name()
              + " = "
              + (texts.size() == 1 ? texts.get(0) : "[" + Text.list(named) + "]"));
      at += decision.size();
    }
    return Text.list(parts);
  }

  private void pictures(FrozenPolicy policy, Typical typical) {
    page.heading("Policy");
    if (policy.needsDjl()) {
      page.paragraph("A policy with a DJL block is not drawn.");
    } else {
      double[][] visited = typical.sample(Freezer.cells(policy, problem));
      new PolicyPictures(policy, visited, readsWholeState(policy) ? optimum() : null).addTo(page);
    }
  }

  private void paths(FrozenPolicy policy) {
    new PathCharts(problem, Freezer.thaw(policy, problem), findings.plan(), engine).addTo(page);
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
        Text.format(
            "Nine in ten %s have a %s between %s and %s",
            items,
            unit,
            Text.number(values[values.length / 20], 4),
            Text.number(values[values.length - 1 - values.length / 20], 4)),
        new Chart(unit, "% of " + items).histogram(values),
        Text.format(
            "The %s of each of %,d %s.",
            problem.horizon().isAverage() && !items.equals("periods") ? "average " + unit : unit,
            values.length,
            items));
  }
}
