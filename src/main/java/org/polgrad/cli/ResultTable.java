package org.polgrad.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;
import org.polgrad.evaluate.Gap;
import org.polgrad.evaluate.Interval;
import org.polgrad.run.Result;
import org.polgrad.support.Text;

/** The closing table of policy, baselines and gaps. */
final class ResultTable {
  private ResultTable() {}

  static String render(Result result) {
    String level = Text.number(100 * result.confidence()) + "% interval";
    Result.Score policy = result.policy();
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of(
            "",
            result.maximise() ? "reward" : "cost",
            level,
            policy == null || result.baselines().isEmpty() ? "" : "gap",
            policy == null || result.baselines().isEmpty() ? "" : level,
            ""));
    Stream.concat(
            Stream.of(policy, result.sampling()).filter(Objects::nonNull),
            result.baselines().stream())
        .forEach(score -> rows.add(row(score)));
    StringBuilder text =
        new StringBuilder(
            (result.maximise() ? "Reward, " : "Cost, ")
                + result.objective()
                + ", on "
                + result.test()
                + "\n\n"
                + Columns.align(rows, 1, 4));
    if (policy != null) {
      text.append(
          result.baselines().isEmpty()
              ? "\n"
              : "\nA gap is how much worse the policy is; below zero it is better.\n");
      text.append("Worst constraint violation: ").append(Text.number(result.worstViolation(), 3));
    }
    Result.Training training = result.training();
    if (training != null) {
      text.append(
          Text.format(
              "\nTrained in %.1f s: %,d updates, %,d path-periods, %s on %s",
              training.seconds(),
              training.updates(),
              training.steps(),
              training.engine(),
              training.device()));
    }
    return text.toString().stripTrailing();
  }

  private static List<String> row(Result.Score score) {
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
    return Text.format("%+.2f%%", value);
  }
}
