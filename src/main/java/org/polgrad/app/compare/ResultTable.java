package org.polgrad.app.compare;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.polgrad.baseline.Breakdown;
import org.polgrad.baseline.Measured;
import org.polgrad.baseline.Score;
import org.polgrad.core.support.Columns;
import org.polgrad.core.support.Text;
import org.polgrad.simulate.evaluate.Gap;
import org.polgrad.simulate.evaluate.Measures;
import org.polgrad.simulate.improve.Improvement;
import org.polgrad.simulate.paths.Interval;

/** The closing table of policy, baselines and gaps. */
public final class ResultTable {
  private static final int LONGEST_TERM = 72;

  /** With more, the elements of vector metrics are left to the JSON and the report. */
  private static final int MOST_ELEMENTS = 12;

  private ResultTable() {}

  public static String render(Result result) {
    return (figures(result) + "\n" + String.join("\n", review(result))).stripTrailing();
  }

  /** All that the test itself found. */
  public static String figures(Result result) {
    String table = title(result) + "\n\n" + Columns.align(rows(result), 1, 4) + "\n";
    String more = measures(result).size() > 1 ? Columns.align(measures(result), 2, 3) + "\n" : "";
    more +=
        terms(result).size() > 2 ? Columns.align(terms(result), 1, Integer.MAX_VALUE) + "\n" : "";
    Stream<String> lines =
        Stream.of(requirements(result), footnotes(result), training(result)).flatMap(List::stream);
    return (table + more + lines.collect(Collectors.joining("\n"))).stripTrailing();
  }

  public static String title(Result result) {
    return (result.maximise() ? "Reward, " : "Cost, ")
        + result.objective()
        + ", on "
        + result.test();
  }

  /** The header, then a row for each score. */
  public static List<List<String>> rows(Result result) {
    String level = Text.number(100 * result.confidence()) + "% interval";
    Score policy = result.policy();
    List<List<String>> rows = new ArrayList<>();
    boolean gaps = policy != null && !result.baselines().isEmpty();
    String unit = result.maximise() ? "reward" : "cost";
    rows.add(List.of("", unit, level, gaps ? "gap" : "", gaps ? level : "", ""));

    Stream.concat(
            Stream.of(policy, result.sampling()).filter(Objects::nonNull),
            result.baselines().stream())
        .forEach(score -> rows.add(row(score)));
    return rows;
  }

  /**
   * The header, then a row for each metric of each simulated policy, and for its mean under a risk.
   */
  public static List<List<String>> measures(Result result) {
    Map<String, List<List<String>>> byMeasure = new LinkedHashMap<>();
    for (Score score :
        Stream.concat(Stream.ofNullable(result.policy()), result.baselines().stream()).toList()) {
      Map<String, Measures.Estimate> own = new LinkedHashMap<>(score.measured().metrics());
      if (own.keySet().stream().filter(name -> name.endsWith("]")).count() > MOST_ELEMENTS) {
        own.keySet().removeIf(name -> name.endsWith("]"));
      }
      Optional.ofNullable(score.measured().mean())
          .ifPresent(mean -> own.put(result.maximise() ? "mean reward" : "mean cost", mean));
      own.forEach(
          (name, each) -> {
            List<List<String>> rows = byMeasure.computeIfAbsent(name, absent -> new ArrayList<>());
            boolean exists = Double.isFinite(each.value());
            rows.add(
                List.of(
                    rows.isEmpty() ? name : "",
                    score.name(),
                    exists ? Text.number(each.value()) : "none",
                    exists ? range(each.interval(), Text::number) : ""));
          });
    }
    List<String> header =
        List.of("", "", "value", Text.number(100 * result.confidence()) + "% interval");
    return Stream.concat(Stream.of(header), byMeasure.values().stream().flatMap(List::stream))
        .toList();
  }

  /**
   * The header, then a row for each term of the objective, with a column for each policy that has
   * them.
   */
  public static List<List<String>> terms(Result result) {
    List<Score> scores =
        Stream.concat(Stream.ofNullable(result.policy()), result.baselines().stream())
            .filter(score -> !score.measured().breakdown().terms().isEmpty())
            .toList();
    List<List<String>> rows =
        new ArrayList<>(
            List.of(
                Stream.concat(Stream.of("by term"), scores.stream().map(Score::name)).toList()));
    for (int i = 0;
        !scores.isEmpty() && i < scores.get(0).measured().breakdown().terms().size();
        i++) {
      List<String> row =
          new ArrayList<>(List.of(label(scores.get(0).measured().breakdown().terms().get(i))));
      for (Score score : scores) {
        row.add(Text.number(score.measured().breakdown().terms().get(i).estimate().value(), 5));
      }
      rows.add(row);
    }
    return rows;
  }

  public static String label(Breakdown.Term term) {
    String text =
        term.text().length() > LONGEST_TERM
            ? term.text().substring(0, LONGEST_TERM) + "..."
            : term.text();
    return term.terminal() ? text + ", at the end" : text;
  }

  /** The header, then a row for each constant that bears on the objective. */
  public static List<List<String>> sensitivity(Result result) {
    String change = result.maximise() ? "reward" : "cost";
    List<List<String>> rows =
        new ArrayList<>(
            List.of(
                List.of(
                    "one more",
                    "than",
                    "changes the " + change + " by",
                    Text.number(100 * result.confidence()) + "% interval",
                    "")));
    for (Worth worth : result.review().sensitivity()) {
      Measures.Estimate found = worth.estimate();
      if (found != null && (found.value() != 0 || found.interval().halfWidth() != 0)) {
        DoubleFunction<String> shown = value -> Text.number(value, 4);
        rows.add(
            List.of(
                worth.name(),
                Text.number(worth.now()),
                shown.apply(found.value()),
                range(found.interval(), shown),
                worth.note()));
      }
    }
    return rows;
  }

  /** All that the review of the policy adds to the test, as lines to print. */
  public static List<String> review(Result result) {
    List<String> lines = diagnosis(result);
    if (sensitivity(result).size() > 1) {
      lines.add("\n" + Columns.align(sensitivity(result), 1, 3).stripTrailing());
    }
    return lines;
  }

  private static String sentence(Measured.Verdict verdict, Result result) {
    String price = verdict.price() == 0 ? " It does not bind." : "";
    if (Math.abs(verdict.price()) > 0) {
      String text = " Its price is %s: the change in the %s for one unit of the level.";
      price =
          Text.format(text, Text.number(verdict.price(), 3), result.maximise() ? "reward" : "cost");
    }
    Interval interval = verdict.reached().interval();
    boolean close = interval.contains(verdict.target().level()) && interval.halfWidth() > 0;
    String state =
        switch (verdict.attainment()) {
          case MET -> close ? "met to within the test's noise" : "met";
          case MISSED -> "not met";
          case NOT_DECIDED -> "not decided by this test";
        };
    return Text.format(
        "The requirement %s is %s, at %s.%s",
        verdict.text(), state, Text.number(verdict.reached().value(), 5), price);
  }

  /** A sentence on how each requirement stands. */
  public static List<String> requirements(Result result) {
    return Stream.ofNullable(result.policy())
        .flatMap(policy -> policy.measured().requirements().stream())
        .map(each -> sentence(each, result))
        .toList();
  }

  /** What a reader of the table needs. */
  public static List<String> footnotes(Result result) {
    List<String> notes = new ArrayList<>();
    if (result.policy() != null) {
      if (!result.baselines().isEmpty()) {
        notes.add("A gap is how much worse the policy is; below zero it is better.");
        List<String> sharper = sharperGaps(result, result.policy());
        if (!sharper.isEmpty()) {
          notes.add(
              "The gap to "
                  + String.join(" and ", sharper)
                  + " leaves out the luck of the test paths, so it differs from what the two"
                  + " figures suggest.");
        }
      }
      notes.add("Worst constraint violation: " + Text.number(result.worstViolation(), 3));
    }

    return notes;
  }

  /** How training went. */
  public static List<String> training(Result result) {
    List<String> notes = new ArrayList<>();
    Result.Training training = result.training();
    if (training != null && training.candidates().size() > 1) {
      String rule =
          switch (training.kind()) {
            case GIVEN, STORED -> ", so the saved policy is that one";
            case EXACT -> ", so the saved policy holds its table";
            case TRAINED -> "";
          };
      notes.add(
          Text.format(
              "Of %d candidates, '%s' did best on validation%s.",
              training.candidates().size(), training.winner(), rule));
    }
    if (training != null && training.stopped().equals("seconds")) {
      notes.add("Training ended at its time limit, so more time may give a better policy.");
    }
    if (training != null) {
      notes.add(
          Text.format(
              "Trained in %.1f s: %,d updates, %,d path-periods, %s on %s",
              training.seconds(),
              training.updates(),
              training.steps(),
              training.engine(),
              training.device()));
    }
    return notes;
  }

  /** What the review of the policy adds to them. */
  public static List<String> diagnosis(Result result) {
    List<String> notes = new ArrayList<>(result.notes());
    Optional.ofNullable(result.improvement())
        .ifPresent(found -> notes.add(sentence(found, result)));
    for (Score plan : result.plans()) {
      Gap gap = requireNonNull(plan.gap());
      notes.add(
          Text.format(
              "The gap to '%s' (%s) is %s: it has %s on the same rows.",
              plan.name(), plan.note(), percent(gap.percent()), Text.number(plan.objective())));
    }
    return notes;
  }

  /** The baselines whose gap, being exact or paired, is not that of the two printed objectives. */
  private static List<String> sharperGaps(Result result, Score policy) {
    List<String> names = new ArrayList<>();
    for (Score each : result.baselines()) {
      double excess = (policy.objective() - each.objective()) * (result.maximise() ? -1 : 1);
      if (each.gap() != null
          && Double.isFinite(each.gap().percent())
          && Math.abs(100 * excess / Math.abs(each.objective()) - each.gap().percent()) >= 0.01) {
        names.add("'" + each.name() + "'");
      }
    }
    return names;
  }

  private static String sentence(Improvement found, Result result) {
    String range =
        Text.format(
            "%s%% interval %.2f%% to %.2f%%",
            Text.number(100 * result.confidence()),
            shown(found.interval().low()),
            shown(found.interval().high()));
    String gain =
        Text.format(
            "changing single decisions would gain about %.2f%% (%s)",
            Math.max(0, found.percent()), range);
    if (!found.decided()) {
      return "The improvement test's budget ended before it could tell whether 1% is left: "
          + gain
          + ".";
    }
    return found.isMaterial()
        ? "The improvement test found that " + gain + "."
        : "The improvement test found under 1% to gain: " + gain + ".";
  }

  private static List<String> row(Score score) {
    Gap gap = score.gap();
    Interval interval = score.interval();
    List<String> notes =
        new ArrayList<>(score.note().isEmpty() ? List.of() : List.of(score.note()));
    score
        .parameters()
        .forEach(each -> notes.add(each.node().name() + " = " + Text.numbers(each.values())));
    Gap shown = gap != null && Double.isFinite(gap.percent()) ? gap : null;
    return List.of(
        score.name(),
        Text.number(score.objective()),
        interval == null ? "" : range(interval, Text::number),
        shown == null ? "" : percent(shown.percent()),
        shown == null ? "" : range(shown.interval(), ResultTable::percent),
        String.join(", ", notes));
  }

  private static String range(Interval interval, DoubleFunction<String> format) {
    return Double.isFinite(interval.low())
        ? format.apply(interval.low()) + " to " + format.apply(interval.high())
        : "too few paths";
  }

  private static String percent(double value) {
    return Text.format("%+.2f%%", shown(value));
  }

  /** A percentage that rounds to zero has no minus sign. */
  private static double shown(double percent) {
    return Math.abs(percent) < 0.005 ? 0 : percent;
  }
}
