package org.polgrad.app.report;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.app.compare.Comparison;
import org.polgrad.app.compare.Result;
import org.polgrad.app.compare.ResultTable;
import org.polgrad.app.page.Bars;
import org.polgrad.app.page.Page;
import org.polgrad.baseline.Baseline;
import org.polgrad.baseline.Breakdown;
import org.polgrad.baseline.Score;
import org.polgrad.core.support.Text;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.Gap;
import org.polgrad.simulate.improve.Improvement;
import org.polgrad.simulate.paths.Interval;

/** The opening of a report: how good the policy is, what it saves, and where that comes from. */
record Verdict(Problem problem, Comparison.Findings findings) {
  private static final int MOST_CHARTS = 2;

  private Result result() {
    return findings.result();
  }

  private Score policy() {
    return requireNonNull(result().policy());
  }

  private String unit() {
    return problem.maximise() ? "reward" : "cost";
  }

  private Baseline.Solved solved(Score score) {
    return requireNonNull(findings.baselines().get(score.name()));
  }

  /** Another way of deciding, as against an optimum, a bound or a figure from elsewhere. */
  private boolean isRival(Score score) {
    Baseline.Solved solved = solved(score);
    return solved.isAttainable()
        && solved.controller().isPresent()
        && solved.optimum(problem).isEmpty();
  }

  private List<Score> compared() {
    return result().baselines().stream().filter(score -> score.gap() != null).toList();
  }

  void addOpening(Page page) {
    int warnings = result().warnings().size();
    page.lead(
        Text.format(
                "The policy's %s is %s (%s). ",
                unit(), Text.number(policy().objective(), 5), result().objective())
            + quality()
            + (warnings == 0
                ? ""
                : warnings == 1
                    ? " Read the warning before you rely on it."
                    : " Read the warnings before you rely on it."));
    compared().stream().filter(this::isRival).map(this::saving).forEach(page::lead);
    ResultTable.requirements(result()).forEach(page::lead);
    result().warnings().forEach(page::warning);
  }

  private String quality() {
    Score optimum =
        compared().stream()
            .filter(
                score -> solved(score).isAttainable() && solved(score).optimum(problem).isPresent())
            .findFirst()
            .orElse(null);
    if (optimum != null && Double.isFinite(requireNonNull(optimum.gap()).interval().high())) {
      Gap gap = requireNonNull(optimum.gap());
      return gap.interval().low() > Improvement.THRESHOLD
          ? Text.format("It is %s worse than the optimum.", percent(gap.percent()))
          : Text.format(
              "It is within %s of the optimum.", percent(Math.max(0.01, gap.interval().high())));
    }
    Improvement improvement = result().improvement();
    if (improvement != null) {
      return improvement.isMaterial()
          ? Text.format(
              "Better single decisions would gain about %s.", percent(improvement.percent()))
          : improvement.decided()
              ? "Changing single decisions would gain less than 1%."
              : "The test could not tell how much is left to gain.";
    }
    return Stream.concat(
            compared().stream().filter(score -> !solved(score).isAttainable()),
            result().plans().stream())
        .filter(score -> Double.isFinite(requireNonNull(score.gap()).percent()))
        .findFirst()
        .map(
            score ->
                Text.format(
                    "Its gap to '%s' (%s) is %s.",
                    score.name(), score.note(), percent(requireNonNull(score.gap()).percent())))
        .orElse("How far that is from the best is not known.");
  }

  private static String percent(double value) {
    return Text.number(value, 2) + "%";
  }

  private double saved(double own, double theirs) {
    return problem.sign() * (theirs - own);
  }

  private String saving(Score rival) {
    Gap gap = requireNonNull(rival.gap());
    double saved = saved(policy().objective(), rival.objective());
    if (saved == 0 || (Double.isFinite(gap.percent()) && gap.interval().contains(0))) {
      return Text.format("The test cannot tell it apart from '%s'.", rival.name());
    }
    String verb = problem.maximise() ? "earns" : "costs";
    String side = (saved > 0) == problem.maximise() ? "more" : "less";
    Interval size = gap.interval().times(Math.signum(gap.percent()));
    String share =
        !Double.isFinite(size.halfWidth())
            ? ""
            : Text.format(
                ", or %s (%s to %s)",
                percent(Math.abs(gap.percent())), percent(size.low()), percent(size.high()));
    return Text.format(
        "It %s %s %s than '%s'%s.",
        verb, Text.number(Math.abs(saved), 3), side, rival.name(), share);
  }

  void addTerms(Page page) {
    List<Breakdown.Term> own = policy().measured().breakdown().terms();
    if (own.size() < 2) {
      return;
    }
    List<Score> rivals =
        compared().stream()
            .filter(this::isRival)
            .filter(score -> !score.measured().breakdown().terms().isEmpty())
            .limit(MOST_CHARTS)
            .toList();
    List<String> names = own.stream().map(ResultTable::label).toList();
    double[] values = values(policy());
    String mean =
        problem.objective().risk().isAdditive() ? "" : " These are means, with no regard to risk.";
    page.heading(
        rivals.isEmpty()
            ? "What the " + unit() + " is made of"
            : "Where the difference comes from");
    for (Score rival : rivals) {
      double[] theirs = values(rival);
      double[] saved =
          IntStream.range(0, values.length).mapToDouble(i -> saved(values[i], theirs[i])).toArray();
      boolean ahead = Arrays.stream(saved).sum() > 0;
      page.figure(
          Text.format(
              "Against '%s' it %s most on %s",
              rival.name(),
              ahead ? "gains" : "loses",
              names.get(largest(saved, each -> ahead ? each : -each))),
          new Bars(names, saved),
          "What the policy gains on each term. A bar below zero is a loss." + mean);
    }
    page.figure(
        Text.format(
            "The largest part of the policy's %s is %s",
            unit(), names.get(largest(values, Math::abs))),
        new Bars(names, values),
        "The terms add up to the " + unit() + "." + mean);
    if (ResultTable.terms(result()).get(0).size() > 2) {
      page.table(ResultTable.terms(result()), 1, Integer.MAX_VALUE);
    }
  }

  private static double[] values(Score score) {
    return score.measured().breakdown().terms().stream()
        .mapToDouble(term -> term.estimate().value())
        .toArray();
  }

  private static int largest(double[] values, DoubleUnaryOperator size) {
    return IntStream.range(0, values.length)
        .boxed()
        .max(Comparator.comparingDouble(i -> size.applyAsDouble(values[i])))
        .orElseThrow();
  }
}
