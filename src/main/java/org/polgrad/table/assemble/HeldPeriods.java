package org.polgrad.table.assemble;

import java.time.LocalDate;
import java.util.Arrays;
import org.polgrad.table.time.Step;
import org.polgrad.table.time.Times;

/** The spans of a file's periods, in which to look up the times of shorter ones. */
final class HeldPeriods {
  /** From this day of a month on, a date marks its end. The last working day may be the 26th. */
  private static final int MONTH_END = 26;

  private final double[] starts;
  private final double[] ends;
  private final boolean byInstant;

  /** A period starts at its time. But months that are dated by their last day end there. */
  HeldPeriods(Times times, boolean zonesAgree) {
    Step step = times.step();
    boolean datedByEnds =
        step.unit() == Step.Unit.MONTH
            && Arrays.stream(times.clock()).allMatch(HeldPeriods::endsMonth);
    byInstant = zonesAgree && !datedByEnds;
    Step month = new Step(1, Step.Unit.MONTH);
    starts =
        datedByEnds
            ? Arrays.stream(times.clock())
                .map(time -> month.after(month.start(time), 1 - (long) step.count()))
                .toArray()
            : byInstant ? times.instants() : times.clock();
    Step span = step.unit() == Step.Unit.WORKING_DAY ? Step.ONE_DAY : step;
    ends = new double[starts.length];
    for (int i = 0; i < ends.length; i++) {
      double end =
          starts[i]
              + (datedByEnds
                  ? span.after(starts[i], 1) - starts[i]
                  : span.after(times.clock()[i], 1) - times.clock()[i]);
      // A day may have 23 or 25 hours.
      boolean adjoins = i + 1 < ends.length && Math.abs(starts[i + 1] - end) < step.length() / 4;
      ends[i] = adjoins ? starts[i + 1] : end;
    }
  }

  /** A late hour of the last day is rather the start of the next month in another zone. */
  private static boolean endsMonth(double time) {
    double hour = Times.calendar("hour", time);
    return LocalDate.ofEpochDay(Times.day(time)).getDayOfMonth() >= MONTH_END
        && (hour == 0 || hour > 23.9);
  }

  /** The index of the period that holds one of some times; −1 if none does. */
  int holding(Times times, int index) {
    double time = (byInstant ? times.instants() : times.clock())[index];
    int found = Arrays.binarySearch(starts, time);
    int period = found >= 0 ? found : -found - 2;
    if (period < 0 || time >= ends[period]) {
      return -1;
    }
    int first = period > 0 && starts[period - 1] == starts[period] ? period - 1 : period;
    boolean twice = first + 1 < starts.length && starts[first + 1] == starts[first];
    return twice && isSecondPass(times, index) ? first + 1 : first;
  }

  /** Whether a clock that states no zone has been put back within the last hour. */
  private static boolean isSecondPass(Times times, int index) {
    int before = index;
    while (before > 0 && times.elapsed()[index] - times.elapsed()[before] < 3600) {
      before--;
    }
    return times.elapsed()[index] - times.elapsed()[before]
        > times.clock()[index] - times.clock()[before];
  }
}
