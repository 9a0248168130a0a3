package org.polgrad.table.assemble;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Picks;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.table.time.ClockChanges;
import org.polgrad.table.time.Spacing;
import org.polgrad.table.time.Step;
import org.polgrad.table.time.StepSearch;
import org.polgrad.table.time.TimeReading;
import org.polgrad.table.time.Times;

/** Reads a file's rows, sorts them, and places them on one grid of periods. */
public final class Periods {
  /**
   * So many even steps show that a history has another step, and not only gaps. Half do in another
   * unit.
   */
  private static final int CONVINCING_STEPS = 4;

  private static final int SAMPLED_TIMES = 100_000;

  private final FileSpec spec;
  private final TimeReading trained;
  private final boolean openEnded;
  private final List<String> notes;
  private int rowsRead;

  private Periods(FileSpec spec, TimeReading trained, boolean openEnded, List<String> notes) {
    this.spec = spec;
    this.trained = trained;
    this.openEnded = openEnded;
    this.notes = notes;
  }

  /** A file's records, in order and with their gaps closed. */
  public static Records of(FileSpec file, List<String> notes) {
    return new Periods(file, TimeReading.NONE, false, notes).read();
  }

  /** The same for a history, whose newest values may be still to come. */
  public static Records ofHistory(FileSpec file, TimeReading trained, List<String> notes) {
    return new Periods(file, trained, true, notes).read();
  }

  /**
   * The same for a further file. If it combines rows, it does so over the periods of the main one.
   *
   * @param trained null unless it is part of a history
   */
  public static Records joined(
      FileSpec file, Records main, @Nullable TimeReading trained, List<String> notes) {
    Times times = main.times();
    FileSpec spec =
        file.every() == null && file.combinesRows() && times.isDated() && times.step().isKnown()
            ? file.every(times.step())
            : file;
    TimeReading expected =
        spec.every() == null ? TimeReading.NONE : TimeReading.NONE.with(times.reading().zone());
    return new Periods(spec, Objects.requireNonNullElse(trained, expected), trained != null, notes)
        .read();
  }

  private Records read() {
    SizeLimit limit = new SizeLimit(spec, Runtime.getRuntime().maxMemory());
    try {
      Records records = Gaps.closed(placed(unfolded(limit)), openEnded, notes);
      TimeReview.report(records, notes);
      return records;
    } catch (OutOfMemoryError full) {
      if (rowsRead == 0) {
        throw full;
      }
      throw limit.refusal(rowsRead, 1);
    }
  }

  private Records unfolded(SizeLimit limit) {
    Records read = RecordReader.read(spec, trained, limit, notes);
    rowsRead = read.rows();
    if (spec.time() == null) {
      return read.on(ClockChanges.unfolded(read.times(), time -> 0));
    }
    Records own = read.withOwnTimes();
    return own.on(ClockChanges.unfolded(own.times(), row -> own.series()[row]));
  }

  private Records placed(Records read) {
    if (spec.combinesRows()) {
      return combined(read);
    }
    if (!spec.isPanel() && !read.hasTimes()) {
      return read.withOwnTimes();
    }
    Records ordered = spec.isPanel() ? TimeOrder.panel(read, notes) : TimeOrder.single(read, notes);
    return ordered.hasTimes() ? ordered.on(stepped(ordered.times())) : ordered;
  }

  /** With the step that the times show, or that of the training data if they keep to it. */
  private Times stepped(Times times) {
    Step own = StepSearch.of(times);
    Spacing spacing = new Spacing(times, own);
    Step wanted = trained.step();
    if (!trained.even()) {
      return times.with(times.reading().with(own, spacing.isEven()));
    }
    boolean finer =
        own.isKnown()
            && own.length() < (1 + Join.SAME_STEP) * wanted.length()
            && !own.equals(wanted)
            && new Spacing(times, wanted).offGrid.getCount() > 0;
    if (finer
        || (own.isKnown() && times.isDated() == (wanted.unit() == Step.Unit.PERIOD))
        || isCoarser(own, spacing, times, wanted)) {
      throw otherStep(own, wanted);
    }
    return times.with(times.reading().with(wanted, true));
  }

  private static boolean isCoarser(Step own, Spacing spacing, Times times, Step period) {
    return own.length() > (1 + Join.SAME_STEP) * period.length()
        && spacing.isDense()
        && times.count() > (own.unit() == period.unit() ? CONVINCING_STEPS : CONVINCING_STEPS / 2);
  }

  private BadInputException otherStep(Step own, Step wanted) {
    String combine =
        "Maybe train with '%s.every: "
            + wanted
            + "' and a 'combine' for each column, or give a history of that step.";
    return Place.of(spec.file())
        .error(
            Text.format(
                "it has a row every %s, but the policy was trained on periods of %s", own, wanted),
            own.length() <= wanted.length()
                ? spec.layout().advice(combine).strip()
                : "Maybe give a history of that step.");
  }

  private Records combined(Records read) {
    Step every = spec.every();
    if (!read.hasTimes() || (every != null && !read.times().isDated())) {
      throw spec.error(
          "'every' and 'combine' put rows into periods by their dates, and the rows have none",
          spec.layout().advice("Maybe name the column of dates under '%s.time'.").strip());
    }
    Times times =
        every == null
            ? ownPeriods(TimeOrder.Axis.of(read.times()).times())
            : statedPeriods(distinctOrSample(read.times()), every);
    boolean ordered =
        spec.columns().stream()
            .anyMatch(
                each ->
                    each.combine() == FileSpec.Combine.FIRST
                        || each.combine() == FileSpec.Combine.LAST);
    Records rows =
        ordered ? TimeOrder.sorted(TimeOrder.forward(read), TimeOrder.Axis.of(read.times())) : read;
    Times starts = every == null ? rows.times() : rows.times().startsOf(every);
    Records merged =
        Combining.merged(
            TimeOrder.onOneAxis(rows.on(starts.with(times.reading()))), openEnded, notes);
    return spec.isPanel() ? merged : merged.withOwnTimes();
  }

  /**
   * The distinct times. Of many that are stamped to the second and fill no grid, the first ones and
   * both ends tell as much.
   */
  private static Times distinctOrSample(Times all) {
    if (all.count() > SAMPLED_TIMES) {
      Times sample = TimeOrder.Axis.of(all.select(Picks.all(SAMPLED_TIMES))).times();
      Step step = StepSearch.of(sample);
      if (step.isKnown() && step.length() < 60 && !new Spacing(sample, step).isDense()) {
        int[] picked = Picks.all(SAMPLED_TIMES + 2);
        double[] elapsed = all.elapsed();
        int first = 0;
        int last = 0;
        for (int i = 0; i < elapsed.length; i++) {
          first = elapsed[i] < elapsed[first] ? i : first;
          last = elapsed[i] > elapsed[last] ? i : last;
        }
        picked[SAMPLED_TIMES] = first;
        picked[SAMPLED_TIMES + 1] = last;
        return TimeOrder.Axis.of(all.select(picked)).times();
      }
    }
    return TimeOrder.Axis.of(all).times();
  }

  private Times ownPeriods(Times distinct) {
    Times times = stepped(distinct);
    Spacing spacing = new Spacing(times, times.step());
    boolean clocked = times.step().unit() == Step.Unit.SECOND;
    if (!trained.even()
        && times.step().isKnown()
        && (!spacing.isEven() || (clocked && spacing.absent() > 3L * times.count()))) {
      throw spec.error(
          "its times keep to no step, so it is not clear which rows to combine",
          spec.layout().advice("Maybe state the period, as in '%s.every: 1 day'.").strip());
    }
    return times;
  }

  private Times statedPeriods(Times distinct, Step every) {
    Step own = StepSearch.of(distinct);
    Spacing spacing = new Spacing(distinct, own);
    boolean coarser = isCoarser(own, spacing, distinct, every);
    if (coarser && trained.even()) {
      throw otherStep(own, every);
    }
    if (spec.addsUp()) {
      Combining.reviewCover(
          spec, distinct.with(distinct.reading().with(own, true)), spacing, coarser, notes);
    }
    return distinct.with(distinct.reading().with(every, !coarser));
  }
}
