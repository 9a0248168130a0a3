package org.polgrad.app.report;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.polgrad.app.compare.Comparison;
import org.polgrad.app.page.Chart;
import org.polgrad.app.page.Page;
import org.polgrad.baseline.Score;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Engine;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.evaluate.Outcome;
import org.polgrad.simulate.paths.SeriesSample;

/**
 * How a policy's result spreads over the series of a panel, and the series in which it does worst.
 */
record SeriesReport(Problem problem, Comparison.Findings findings, Engine engine) {
  private static final int WORST = 10;

  void addTo(Page page) {
    String unit = problem.maximise() ? "reward" : "cost";
    SeriesSample series = new SeriesSample(findings.plan(), problem);
    List<String> names = series.names();
    double[] own = series.means(requireNonNull(findings.costs()));
    double[] sorted = Arrays.stream(own).map(cost -> problem.sign() * cost).sorted().toArray();
    page.heading("Spread over series");
    page.figure(
        Text.format(
            "Nine in ten series have a %s between %s and %s",
            unit,
            Text.number(sorted[sorted.length / 20], 4),
            Text.number(sorted[sorted.length - 1 - sorted.length / 20], 4)),
        new Chart(unit, "% of series").histogram(sorted),
        Text.format("The mean %s in each of %,d tested series.", unit, sorted.length));
    String rule =
        findings.result().baselines().stream()
            .filter(
                score -> requireNonNull(findings.baselines().get(score.name())).rule().isPresent())
            .min(Comparator.comparingDouble(score -> problem.sign() * score.objective()))
            .map(Score::name)
            .orElse(null);
    double[] other = new double[own.length];
    if (rule != null) {
      Controller rival = requireNonNull(findings.baselines().get(rule)).controller().orElseThrow();
      Outcome outcome = Evaluator.evaluate(problem, rival, findings.plan(), engine, "a baseline");
      System.arraycopy(series.means(outcome.measures().costs()), 0, other, 0, other.length);
    }
    List<List<String>> rows =
        new ArrayList<>(List.of(List.of("series", "policy", rule == null ? "" : rule)));
    Comparator<Integer> worstFirst = Comparator.comparingDouble(i -> other[i] - own[i]);
    for (int i : IntStream.range(0, own.length).boxed().sorted(worstFirst).limit(WORST).toList()) {
      String beside = rule == null ? "" : Text.number(problem.sign() * other[i], 4);
      rows.add(List.of(names.get(i), Text.number(problem.sign() * own[i], 4), beside));
    }
    page.heading("The worst series");
    long wins = IntStream.range(0, own.length).filter(i -> own[i] < other[i]).count();
    String alone =
        "These have the worst mean %s. With a rule as a baseline, they would be ranked against it.";
    String ranked =
        "The policy does better than '%s' in %,d of the %,d series. Beside that rule it does worst"
            + " in these.";
    page.paragraph(
        rule == null ? Text.format(alone, unit) : Text.format(ranked, rule, wins, own.length));
    page.table(rows, 1, 2);
  }
}
