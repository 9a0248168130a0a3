package org.polgrad.table.time;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the days of 23 and 25 hours in times that state no zone. An hour that is skipped or
 * repeated counts as such only in the night of a date on which some region changes its clocks.
 */
public final class ClockChanges {
  private static final int HOUR = Step.HOUR;

  /** From this time of the clock on, it is so many seconds behind the time that has passed. */
  private record Change(double from, int shift, Set<Integer> secondPasses) {}

  private final double[] local;
  private final IntUnaryOperator series;

  /** The times of the nights before and after each date of a change, by its day. */
  private final Map<Long, List<Integer>> near = new HashMap<>();

  private ClockChanges(double[] local, IntUnaryOperator series) {
    this.local = local;
    this.series = series;
  }

  /** Takes the times in the order of their file, and the series of each. */
  public static Times unfolded(Times times, IntUnaryOperator series) {
    double[] local = times.local();
    if (local == null || times.zoned() || times.sharesOneClock()) {
      return times;
    }
    List<Change> changes = new ClockChanges(local, series).find(times.runs());
    if (changes.isEmpty()) {
      return times;
    }
    double[] starts = changes.stream().mapToDouble(Change::from).toArray();
    int[] shifts = changes.stream().mapToInt(Change::shift).toArray();
    Arrays.parallelPrefix(shifts, Integer::sum);
    double[] elapsed = new double[local.length];
    for (int i = 0; i < local.length; i++) {
      int found = Arrays.binarySearch(starts, local[i]);
      int last = found >= 0 ? found : -found - 2;
      elapsed[i] = local[i] + (last < 0 ? 0 : shifts[last]);
    }
    changes.forEach(change -> change.secondPasses().forEach(i -> elapsed[i] += HOUR));
    return times.elapsing(elapsed);
  }

  /**
   * Those of the region that explains the most. The times can change their step only between runs.
   */
  private List<Change> find(int[] runs) {
    NavigableSet<Long> uneven = new TreeSet<>();
    Set<Long> met = new HashSet<>();
    long last = Long.MIN_VALUE;
    for (int run = 1; run + 1 < runs.length; run++) {
      double time = local[runs[run] - 1];
      if (!(time >= (double) last * Timestamps.DAY && time < (last + 1.0) * Timestamps.DAY)
          && isAtNight(time, 2)) {
        last = Times.day(time);
        if (met.add(last)) {
          uneven.addAll(List.of(last - 1, last, last + 1));
        }
      }
    }
    if (uneven.isEmpty()) {
      return List.of();
    }
    List<NavigableMap<Long, Boolean>> regions =
        ClockZone.REGIONS.stream().map(region -> dates(region, uneven)).distinct().toList();
    regions.forEach(dates -> dates.keySet().forEach(day -> near.put(day, new ArrayList<>())));
    collectNights(uneven.first());
    Map<Map.Entry<Long, Boolean>, Optional<Change>> found = new HashMap<>();
    return regions.stream()
        .map(
            dates ->
                dates.entrySet().stream()
                    .flatMap(date -> found.computeIfAbsent(date, this::on).stream())
                    .toList())
        .max(Comparator.comparingInt(List::size))
        .orElseThrow();
  }

  private void collectNights(long firstDay) {
    BitSet watched = new BitSet();
    near.keySet().forEach(day -> watched.set((int) (day - firstDay)));
    // Times in the quiet range, which moves with the rows, need no look.
    double quietFrom = 0;
    double quietTo = 0;
    for (int i = 0; i < local.length; i++) {
      if (local[i] >= quietFrom && local[i] < quietTo) {
        continue;
      }
      for (long day = Times.day(local[i] - 2 * HOUR);
          day <= Times.day(local[i] + 2 * HOUR);
          day++) {
        if (day >= firstDay && watched.get((int) (day - firstDay)) && isAtNight(local[i], 2)) {
          requireNonNull(near.get(day)).add(i);
        }
      }
      long today = Times.day(local[i]);
      int next = watched.nextSetBit((int) Math.max(0, today - firstDay));
      quietFrom = (double) today * Timestamps.DAY + 2 * HOUR;
      quietTo =
          next < 0 ? Double.MAX_VALUE : (double) (firstDay + next) * Timestamps.DAY - 2 * HOUR;
    }
  }

  /** Those of some days on which a region changes its clocks, and whether they go forward. */
  private static NavigableMap<Long, Boolean> dates(String region, NavigableSet<Long> days) {
    NavigableMap<Long, Boolean> dates = new TreeMap<>();
    ZoneRules rules = ZoneId.of(region).getRules();
    for (ZoneOffsetTransition next =
            rules.nextTransition(Instant.ofEpochSecond((days.first() - 1) * Timestamps.DAY));
        next != null && Times.day((double) next.toEpochSecond()) <= days.last() + 1;
        next = rules.nextTransition(next.getInstant())) {
      dates.put(next.getDateTimeBefore().toLocalDate().toEpochDay(), next.isGap());
    }
    dates.keySet().retainAll(days);
    return dates;
  }

  private Optional<Change> on(Map.Entry<Long, Boolean> date) {
    List<Integer> times = near.getOrDefault(date.getKey(), List.of());
    return Optional.ofNullable(date.getValue() ? skipped(times) : repeated(times));
  }

  /** Hours may be named by their ends, or counted on to 23, so the night is taken widely. */
  private static boolean isAtNight(double time, int marginHours) {
    double hour = Times.calendar("hour", time);
    return hour <= 4 + marginHours || hour >= 23 - marginHours;
  }

  private @Nullable Change skipped(List<Integer> indices) {
    double[] times = indices.stream().mapToDouble(i -> local[i]).distinct().sorted().toArray();
    double step =
        IntStream.range(1, times.length).mapToDouble(i -> times[i] - times[i - 1]).min().orElse(0);
    for (int i = 1; i < times.length && step <= HOUR; i++) {
      if (times[i] - times[i - 1] == step + HOUR && isAtNight(times[i - 1] + step, 0)) {
        return new Change(times[i], -HOUR, Set.of());
      }
    }
    return null;
  }

  private @Nullable Change repeated(List<Integer> indices) {
    List<Integer> forward = new ArrayList<>(indices);
    if (!indices.isEmpty() && local[indices.get(0)] > local[indices.get(indices.size() - 1)]) {
      Collections.reverse(forward);
    }
    Set<Map.Entry<Integer, Double>> met = new HashSet<>();
    Set<Integer> again = new HashSet<>();
    forward.stream()
        .filter(i -> !met.add(Map.entry(series.applyAsInt(i), local[i])))
        .forEach(again::add);
    DoubleSummaryStatistics twice = again.stream().mapToDouble(i -> local[i]).summaryStatistics();
    boolean oneHour =
        !again.isEmpty()
            && again.size() < met.size()
            && twice.getMax() - twice.getMin() < HOUR
            && isAtNight(twice.getMin(), 0)
            && indices.stream().anyMatch(i -> local[i] != twice.getMin());
    return oneHour ? new Change(twice.getMin() + HOUR, HOUR, again) : null;
  }
}
