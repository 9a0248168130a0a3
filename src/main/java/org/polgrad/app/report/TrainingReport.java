package org.polgrad.app.report;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.compare.Comparison;
import org.polgrad.app.compare.Result;
import org.polgrad.app.compare.ResultTable;
import org.polgrad.app.job.OpenJob;
import org.polgrad.app.page.Chart;
import org.polgrad.app.page.Page;
import org.polgrad.baseline.Score;
import org.polgrad.core.random.Use;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.core.support.Text;
import org.polgrad.learn.loop.Metrics;
import org.polgrad.learn.loop.Trained;
import org.polgrad.learn.search.SearchResult;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.Interval;
import org.polgrad.simulate.paths.PathSource;

/** The part of a report that shows how training went. */
final class TrainingReport {
  private final Page page;
  private final Problem problem;
  private final OpenJob job;
  private final Comparison.Findings findings;
  private final Result result;
  private final String unit;

  TrainingReport(Page page, OpenJob job, Comparison.Findings findings) {
    this.page = page;
    this.job = job;
    this.findings = findings;
    problem = job.problem;
    result = findings.result();
    unit = problem.maximise() ? "reward" : "cost";
  }

  void add(Trained trained) {
    ResultTable.training(result).forEach(page::paragraph);
    candidates();
    if (!trained.curve().isEmpty() && trained.chosen() >= 0) {
      learning(trained.curve(), trained.chosen());
    }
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
    } else if (!job.stated.spec().ranges().isEmpty()) {
      chart.line("policy", updates, column.apply(Metrics::validation));
      caption =
          "On validation paths over the whole range of the constants, and not at the tested value"
              + kept;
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
    page.figure("The " + unit + " should level off before training ends", chart, caption);
    page.figure(
        "A gradient that leaps or keeps growing shows unstable training",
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

  /** A baseline that has no policy, or cannot run on the validation rows, is left off the chart. */
  private void onValidation(String name, Chart chart) {
    Controller rule = requireNonNull(findings.baselines().get(name)).controller().orElse(null);
    if (rule == null) {
      return;
    }
    try {
      EvaluationPaths plan =
          findings.plan().source().validation(Use.LEARNING_CURVE, rule, 0, 0, job.training.seed());
      CostSample sample =
          Evaluator.evaluate(problem, rule, plan, job.engines.probing(), "a baseline").sample();
      chart.level(name, problem.sign() * sample.estimate(), errors() * sample.standardError());
    } catch (BadInputException | RunFailedException unfit) {
      page.paragraph("'" + name + "' cannot run on the validation rows.");
    }
  }
}
