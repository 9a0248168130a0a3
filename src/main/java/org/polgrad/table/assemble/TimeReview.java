package org.polgrad.table.assemble;

import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Optional;
import org.polgrad.core.support.Text;
import org.polgrad.table.time.Spacing;
import org.polgrad.table.time.Step;
import org.polgrad.table.time.StepSearch;
import org.polgrad.table.time.Times;

/** Names what is left uneven between the times of finished records. */
final class TimeReview {
  static final String FILL = "To fill them in, set '%s.missing' to zero, previous or interpolate.";

  private static final String AS_ROWS = "Each row still counts as one period";
  private static final String EVERY =
      "To make even periods, set '%s.every', and give each column a 'combine'.";

  private TimeReview() {}

  static void report(Records records, List<String> notes) {
    Times times = records.times();
    FileSpec spec = records.spec();
    if (!records.hasTimes()) {
      return;
    }
    Step step = times.step();
    Spacing spacing = new Spacing(times, step);
    Optional<String> change = otherStep(records, spacing, AS_ROWS);
    if (change.isPresent()) {
      notes.add(change.get() + "." + spec.layout().advice(EVERY));
    } else if (spacing.offGrid.getCount() > 0) {
      String what = "the time does not keep to the usual step of " + step;
      notes.add(note(records, spacing.offGrid, what) + spec.layout().advice(EVERY));
    }
    if (spacing.gaps.getCount() > 0
        && spacing.backward.getCount() == 0
        && (change.isEmpty() || spacing.otherStepAt() != spacing.gaps.getMin())) {
      String what =
          Text.format(
              "there is no row for %s, so the time has a gap longer than the usual step of %s",
              times.after(spacing.gaps.getMin() - 1, 1).describe(0), step);
      notes.add(
          note(records, spacing.gaps, what) + (spacing.isEven() ? spec.layout().advice(FILL) : ""));
    }
    if (spacing.repeats.getCount() + spacing.backward.getCount() > 0) {
      repeats(records, spacing, notes);
    }
    boolean odd =
        step.unit() == Step.Unit.WORKING_DAY
            || (step.unit() == Step.Unit.DAY && step.count() > 1 && step.count() % 7 != 0);
    if (odd && spec.every() == null && (spec.missing() == FileSpec.Missing.ZERO || spec.addsUp())) {
      notes.add(
          Text.format(
              "%s: a period was found to be %s, so the days between get no 0.%s",
              records.file(),
              step,
              spec.layout().advice("State '%s.every' to confirm or change that.")));
    }
  }

  private static void repeats(Records records, Spacing spacing, List<String> notes) {
    boolean stacked =
        TimeOrder.Axis.of(records.times()).times().count() < 0.75 * records.times().count();
    String cause =
        stacked ? ", as when a file holds several series and 'series' or 'where' is missing" : "";
    if (spacing.repeats.getCount() > 0) {
      notes.add(
          note(records, spacing.repeats, "the time repeats" + cause)
              + " To make one period of such rows, give each column a 'combine'.");
    }
    if (spacing.backward.getCount() > 0) {
      notes.add(note(records, spacing.backward, "the time steps back" + cause));
    }
  }

  /** Where the rows go on by another step, if they do. Takes what comes of it. */
  static Optional<String> otherStep(Records records, Spacing spacing, String outcome) {
    int at = spacing.otherStepAt();
    if (at < 0) {
      return Optional.empty();
    }
    Times times = records.times();
    return Optional.of(
        Text.format(
            "%s: the step changes: from %s on the rows come every %s, and elsewhere every %s. %s",
            records.placeOfTime(at - 1),
            times.describe(at - 1),
            StepSearch.of(times.select(new int[] {at - 1, at})),
            times.step(),
            outcome));
  }

  private static String note(Records records, IntSummaryStatistics found, String what) {
    String more =
        found.getCount() > 1 ? ", here and in " + (found.getCount() - 1) + " more place(s)" : "";
    return records.placeOfTime(found.getMin()) + ": " + what + more + ". " + AS_ROWS + ".";
  }
}
