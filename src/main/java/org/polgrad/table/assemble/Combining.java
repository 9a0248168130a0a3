package org.polgrad.table.assemble;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Picks;
import org.polgrad.core.support.Text;
import org.polgrad.table.time.Spacing;
import org.polgrad.table.time.Step;
import org.polgrad.table.time.Times;

/** Makes one value of the rows that fall into a period. */
final class Combining {
  private Combining() {}

  /**
   * Takes ordered records on the starts of their periods. A blank among other values is left out.
   */
  static Records merged(Records records, boolean openEnded, List<String> notes) {
    int[] series = records.series();
    int[] when = records.when();
    int[] firsts =
        Picks.where(
            0,
            records.rows(),
            row -> row == 0 || when[row] != when[row - 1] || series[row] != series[row - 1]);
    for (int column = 0; column < records.values().length; column++) {
      FileSpec.Column spec = records.spec().columns().get(column);
      double[] values = records.values()[column];
      int blanks = 0;
      for (int i = 0; i < firsts.length; i++) {
        int from = firsts[i];
        int to = i + 1 < firsts.length ? firsts[i + 1] : values.length;
        FileSpec.Combine rule = spec.combine();
        if (rule == null && to - from > 1) {
          throw secondRow(records, column, from + 1);
        }
        int present = 0;
        double value = Double.NaN;
        for (int row = from; row < to; row++) {
          if (!Double.isNaN(values[row])) {
            value = present++ == 0 || rule == null ? values[row] : fold(rule, value, values[row]);
          }
        }
        boolean counts = rule == FileSpec.Combine.COUNT && (present > 0 || !openEnded);
        values[from] = counts ? present : rule == FileSpec.Combine.MEAN ? value / present : value;
        blanks += present > 0 && !counts ? to - from - present : 0;
      }
      if (blanks > 0) {
        notes.add(
            Text.format(
                "%s: %,d row(s) have no value of %s, and were left out of their period's %s",
                records.file(), blanks, spec.name(), Text.word(requireNonNull(spec.combine()))));
      }
    }
    return records.select(firsts);
  }

  private static double fold(FileSpec.Combine rule, double soFar, double next) {
    return switch (rule) {
      case SUM, MEAN, COUNT -> soFar + next;
      case FIRST -> soFar;
      case LAST -> next;
      case MIN -> Math.min(soFar, next);
      case MAX -> Math.max(soFar, next);
    };
  }

  private static BadInputException secondRow(Records records, int column, int row) {
    return records
        .place(column, row)
        .error(
            records.subject(row)
                + " has a second row for "
                + records.times().describe(records.when()[row]),
            Text.format(
                "Maybe give '%s' a 'combine': sum, mean, count, first, last, min or max.",
                records.spec().columns().get(column).name()));
  }

  /**
   * Warns where sums lack a part of their periods.
   *
   * @param times the distinct times of the rows, with their own step
   * @param coarser whether that step is longer than a period
   */
  static void reviewCover(
      FileSpec spec, Times times, Spacing spacing, boolean coarser, List<String> notes) {
    Step every = requireNonNull(spec.every());
    Step own = spacing.isDense() ? times.step() : Step.ONE_DAY;
    if (coarser) {
      notes.add(
          Text.format(
              "%s: it has a row every %s, so most periods of %s have 0", spec.file(), own, every));
    }
    if (own.length() >= every.length()) {
      return;
    }
    if (own.unit() == Step.Unit.SECOND && spacing.absent() > 0) {
      notes.add(
          Text.format(
              "%s: it has a row every %s, but %,d are absent, the first at %s. They count as 0",
              spec.file(),
              own,
              spacing.absent(),
              times.after(spacing.gaps.getMin() - 1, 1).describe(0)));
    }
    for (int side : new int[] {-1, 1}) {
      int index = side < 0 ? 0 : times.count() - 1;
      double time = times.clock()[index];
      if (every.start(own.after(time, side)) == every.start(time)) {
        notes.add(
            Text.format(
                "%s: the rows %s at %s, inside a period of %s, whose sum may therefore be too low",
                spec.file(), side < 0 ? "start" : "end", times.describe(index), every));
      }
    }
  }
}
