package org.polgrad.app.job;

import static java.util.Objects.requireNonNull;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.core.support.Text;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.data.Panel;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.simulate.paths.Rows;
import org.polgrad.simulate.paths.Seasons;

/** Warns of data that reads well, but does not fit the problem as its user would expect. */
final class DataReview {
  private DataReview() {}

  static List<String> of(Problem problem, List<Controller> readers) {
    Dataset data = problem.data();
    return Stream.of(slip(problem, data, readers), unused(problem, data, readers))
        .flatMap(Optional::stream)
        .toList();
  }

  /**
   * Paths of whole days, and cycles in t, keep step with the clock only while every day has as many
   * rows.
   */
  private static Optional<String> slip(Problem problem, Dataset data, List<Controller> readers) {
    double[] hours = data.calendar().get("hour");
    int cycle =
        hours == null || problem.horizon().isFinite()
            ? problem.horizon().periods()
            : new Seasons(problem, readers).whole(1);
    int end = data.endOfSeries(0);
    if (hours == null || cycle < 2 || end <= cycle) {
      return Optional.empty();
    }
    int[] slips =
        IntStream.range(cycle, end)
            .filter(row -> row % cycle == 0 && hours[row] != hours[row - cycle])
            .toArray();
    // Where most paths start at another hour than the one before, they were never meant to be days.
    if (slips.length == 0 || slips.length > (end - 1) / cycle / 2) {
      return Optional.empty();
    }
    return Optional.of(
        Text.format(
            "%s: every %d rows make a cycle, which starts at hour %s until row %,d and at hour %s"
                + " there, as after a clock change or a gap. Maybe give the times in UTC or without"
                + " summer time, or read 'hour' in place of t.",
            data.spec().main().file(),
            cycle,
            Text.number(hours[slips[0] - cycle]),
            slips[0],
            Text.number(hours[slips[0]])));
  }

  private static Optional<String> unused(Problem problem, Dataset data, List<Controller> readers) {
    PathSource source = PathSource.of(problem);
    if (!source.isUneven() || readers.isEmpty()) {
      return Optional.empty();
    }
    Panel panel = requireNonNull(data.panel());
    BitSet used = new BitSet();
    for (Dataset.Part part : Dataset.Part.values()) {
      Rows rows = source.rows(readers, part);
      IntStream.range(0, rows.stretches()).map(rows::first).map(panel::seriesOf).forEach(used::set);
    }
    return Optional.of(panel.count() - used.cardinality())
        .filter(count -> count > 0)
        .map(
            count ->
                Text.format(
                    "%,d of the %,d series, such as %s, are too short for the windows and the"
                        + " warm-up, and are neither trained nor tested on.",
                    count, panel.count(), Text.quote(panel.name(used.nextClearBit(0)))));
  }
}
