package org.polgrad.table.time;

import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneRules;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Picks;

/**
 * The zone of some times that state their distance from UTC.
 *
 * @param id a region, a fixed offset, or empty if no one zone fits all times
 * @param first the first instant, and then the last, for which a fixed offset is known to hold
 */
public record ClockZone(String id, double first, double last) {
  static final String UTC = "UTC";

  /** Between them, these have the clock changes that most records show. */
  static final List<String> REGIONS =
      List.of(
          "Europe/Berlin",
          "Europe/London",
          "Europe/Helsinki",
          "America/New_York",
          "America/Chicago",
          "America/Denver",
          "America/Los_Angeles",
          "America/Anchorage",
          "America/Halifax",
          "America/Mexico_City",
          "America/Santiago",
          "America/Sao_Paulo",
          "Asia/Jerusalem",
          "Australia/Sydney",
          "Australia/Adelaide",
          "Pacific/Auckland");

  /** So many changes of the offset are enough to tell a region. */
  private static final int MOST_WITNESSES = 2000;

  /** Takes the zone that the file states apart from its cells, if any. */
  static ClockZone of(double[] instants, double[] local, @Nullable ZoneId stated) {
    int[] witnesses = witnesses(instants, local);
    String id;
    if (stated != null || witnesses.length == 2) {
      ZoneId zone = stated != null ? stated : ZoneOffset.ofTotalSeconds(offset(instants, local, 0));
      id = zone.equals(ZoneOffset.UTC) ? UTC : zone.getId();
    } else {
      id =
          Stream.concat(REGIONS.stream(), ZoneId.getAvailableZoneIds().stream().sorted())
              .filter(region -> fits(region, instants, local, witnesses))
              .findFirst()
              .orElse("");
    }
    return new ClockZone(id, instants[witnesses[0]], instants[witnesses[1]]);
  }

  /** The first time, the last, and those on either side of each change of the offset. */
  private static int[] witnesses(double[] instants, double[] local) {
    IntStream.Builder changes = IntStream.builder();
    int first = 0;
    int last = 0;
    for (int i = 1, found = 0; i < instants.length; i++) {
      first = instants[i] < instants[first] ? i : first;
      last = instants[i] > instants[last] ? i : last;
      if (offset(instants, local, i) != offset(instants, local, i - 1)
          && found++ < MOST_WITNESSES) {
        changes.add(i - 1).add(i);
      }
    }
    return IntStream.concat(IntStream.of(first, last), changes.build()).toArray();
  }

  private static int offset(double[] instants, double[] local, int index) {
    return (int) Math.rint(local[index] - instants[index]);
  }

  private static boolean fits(String region, double[] instants, double[] local, int[] witnesses) {
    ZoneRules rules = ZoneId.of(region).getRules();
    return Arrays.stream(witnesses)
        .allMatch(i -> offset(rules, instants[i]) == offset(instants, local, i));
  }

  private static int offset(ZoneRules rules, double instant) {
    return rules.getOffset(Instant.ofEpochSecond((long) Math.floor(instant))).getTotalSeconds();
  }

  public boolean isMixed() {
    return id.isEmpty();
  }

  /** Whether its offset is known for times that it has not met. */
  public boolean isRegion() {
    return id.contains("/");
  }

  /** What its clock shows at these instants. */
  double[] clock(double... instants) {
    ZoneRules rules = ZoneId.of(id).getRules();
    return Arrays.stream(instants).map(instant -> instant + offset(rules, instant)).toArray();
  }

  /** Whether other times could be by the same clock, if need be after a change to summer time. */
  public boolean agreesWith(Times other) {
    double[] instants = other.instants();
    int[] witnesses = witnesses(instants, other.clock());
    if (isMixed() || fits(id, instants, other.clock(), witnesses)) {
      return true;
    }
    double[] span = span();
    int[] all = Picks.all(span.length);
    return !isRegion()
        && !id.equals(UTC)
        && REGIONS.stream()
            .anyMatch(
                region ->
                    fits(region, span, clock(span), all)
                        && fits(region, instants, other.clock(), witnesses));
  }

  /** The same for the times that another zone was found from. */
  public boolean mayBe(ClockZone other) {
    double[] instants = other.span();
    return other.isMixed()
        || agreesWith(new Times(instants, other.clock(instants), instants, TimeReading.NONE));
  }

  /** Enough instants to meet a summer, if the times hold one. */
  private double[] span() {
    return IntStream.rangeClosed(0, 24).mapToDouble(i -> first + (last - first) * i / 24).toArray();
  }

  @Override
  public String toString() {
    return isMixed() ? "several zones" : id.matches("[-+].*") ? UTC + id : id;
  }
}
