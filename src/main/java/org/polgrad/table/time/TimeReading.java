package org.polgrad.table.time;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Text;

/**
 * How a file's times were read. A policy stores it, so that a history is read in the same way.
 *
 * @param even whether the rows themselves keep to the step, so that those of a history must
 * @param zone null if the times state none
 * @param order null if no date left it in doubt
 * @param clock null unless a column holds clocks as bare numbers
 * @param numbering where periods stand in columns, how they get their numbers
 */
public record TimeReading(
    Step step,
    boolean even,
    @Nullable ClockZone zone,
    @Nullable DateOrder order,
    @Nullable ClockNumbers clock,
    Numbering numbering) {
  public static final TimeReading NONE =
      new TimeReading(Step.UNKNOWN, false, null, null, null, Numbering.BY_LABEL);

  /** How periods that stand in columns are numbered. */
  public enum Numbering {
    BY_LABEL,
    /** Their headers hold no numbers. */
    BY_POSITION,
    /** By position whatever their headers say, for a policy that stores no reading. */
    AS_IN_EARLIER_RELEASES
  }

  /** For a policy that stores no reading. Its release read any zoned Parquet time as UTC. */
  public static TimeReading ofEarlierRelease(boolean parquet) {
    ClockZone zone = parquet ? new ClockZone(ClockZone.UTC, 0, 0) : null;
    return new TimeReading(Step.UNKNOWN, false, zone, null, null, Numbering.AS_IN_EARLIER_RELEASES);
  }

  public boolean isOfEarlierRelease() {
    return numbering == Numbering.AS_IN_EARLIER_RELEASES;
  }

  public TimeReading with(Step other, boolean keptTo) {
    return new TimeReading(other, keptTo, zone, order, clock, numbering);
  }

  public TimeReading with(@Nullable ClockZone other) {
    return new TimeReading(step, even, other, order, clock, numbering);
  }

  public TimeReading with(Numbering other) {
    return new TimeReading(step, even, zone, order, clock, other);
  }

  public List<String> describe() {
    List<String> parts = new ArrayList<>();
    if (step.isKnown()) {
      parts.add((even ? "periods of " : "uneven rows, as periods of ") + step);
    }
    Optional.ofNullable(zone).ifPresent(each -> parts.add("times in " + each));
    Optional.ofNullable(order).ifPresent(each -> parts.add("dates " + Text.word(each)));
    return parts;
  }
}
