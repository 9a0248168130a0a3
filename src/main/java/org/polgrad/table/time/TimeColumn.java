package org.polgrad.table.time;

import static java.util.Objects.requireNonNull;

import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.DoubleColumn;
import org.polgrad.core.support.IntColumn;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/**
 * Reads the times of a file's rows into arrays. Whether dates start with the day or the month, and
 * what bare numbers mean as clocks, is settled over all of them.
 */
public final class TimeColumn {
  /** A period that is numbered and not dated: 7, W7, d_7. */
  private static final Pattern NUMBERED = Pattern.compile("[\\p{L}_ ]*(-?\\d{1,9})(\\.0)?");

  private static final String FORMAT_ADVICE =
      "Any other spelling can be stated as '%s.time.format'.";

  private final TimeSpec spec;
  private final List<String> headers;
  private final String file;
  private final UnaryOperator<String> advice;
  private final StampReader stamps;
  private final Midnights midnights;
  private final DoubleColumn local = new DoubleColumn();
  private final DoubleColumn numbers = new DoubleColumn();

  /** These two are filled only up to the last time that needs them. */
  private final IntColumn offsets = new IntColumn();

  private final IntColumn clockOfTime = new IntColumn();
  private final Map<String, Integer> clocks = new LinkedHashMap<>();
  private final List<Integer> clockLines = new ArrayList<>();
  private @Nullable TimeParts parts;
  private @Nullable BadInputException notDated;
  private boolean numbered = true;
  private boolean zoned;
  private int count;

  /** Of the last time that was parsed. Its midnight is NaN if a like one needs parsing too. */
  private double midnight = Double.NaN;

  private int offset;
  private double lastNumber;
  private boolean unix;

  /**
   * Prepares to read.
   *
   * @param headers those of the cells that make up a time
   * @param advice turns a sentence with %s for the config's section into a part of a message
   */
  public TimeColumn(
      TimeSpec spec, List<String> headers, String file, UnaryOperator<String> advice) {
    this.spec = spec;
    this.headers = headers;
    this.file = file;
    this.advice = advice;
    stamps = new StampReader(spec.format());
    midnights = new Midnights(spec, this::place, advice);
  }

  /** The number of a period that goes by one; NaN for any other text. */
  public static double number(String label) {
    int digits = 0;
    while (digits < label.length() && label.charAt(digits) >= '0' && label.charAt(digits) <= '9') {
      digits++;
    }
    if (digits == label.length() && digits > 0 && digits < 10) {
      return Integer.parseInt(label);
    }
    Matcher number = NUMBERED.matcher(label);
    return number.matches() ? Double.parseDouble(number.group(1)) : Double.NaN;
  }

  /** Takes the cells of one more time, and returns its index. */
  public int add(List<String> cells, int line) {
    parts = parts == null ? new TimeParts(headers, cells) : parts;
    TimeParts.Joined joined =
        spec.format() == null
            ? parts.join(cells)
            : new TimeParts.Joined(String.join(" ", cells).strip(), "");
    if (numbered) {
      double number =
          spec.format() == null && cells.size() == 1 ? number(joined.text()) : Double.NaN;
      numbered = !Double.isNaN(number);
      numbers.add(number);
      lastNumber = number;
    }
    Timestamps.Stamp stamp = notDated == null ? stamps.read(joined.text()) : null;
    if (stamp != null) {
      addDated(stamp, joined.clock(), line);
      unix =
          stamp.zoned()
              && cells.size() == 1
              && spec.format() == null
              && Character.isDigit(joined.text().charAt(joined.text().length() - 1))
              && joined.text().indexOf(':') < 0;
    } else if (notDated == null) {
      notDated = notDate(joined.text().isEmpty() ? "" : String.join(" ", cells), line);
    }
    if (notDated != null && !numbered) {
      throw notDated;
    }
    return count++;
  }

  /**
   * Takes times for as long as their text is like that of the last one, and gives the index of the
   * first that must be added by itself.
   *
   * @param scratch has room for each cell
   */
  public int addAlike(CellTexts cells, int first, double[] scratch) {
    int end = first;
    if (notDated != null || (unix && !numbered)) {
      while (end < cells.count() && readDigits(cells, end, scratch)) {
        end++;
      }
    } else if (!Double.isNaN(midnight)) {
      end = stamps.readAlike(cells, first, midnight, scratch);
    }
    (notDated != null ? numbers : local).addAll(scratch, first, end);
    if (offset != 0 && end > first) {
      put(offsets, offset);
      offsets.addEvenly(offset, 0, end - first - 1);
    }
    for (int i = first; i < end && numbered && notDated == null; i++) {
      numbers.add(lastNumber);
    }
    count += end - first;
    return end;
  }

  /** The number of a period, or the seconds or milliseconds since 1970. */
  private boolean readDigits(CellTexts cells, int index, double[] times) {
    byte[] text = cells.text();
    int from = cells.start(index);
    int length = cells.end(index) - from;

    // Ten digits from 19 on are a date with its hour.
    boolean fits =
        notDated != null
            ? length > 0 && length < 10
            : length == 13 || (length == 10 && text[from] == '1' && text[from + 1] < '9');
    long value = 0;
    for (int at = from; at < from + length && fits; at++) {
      fits = text[at] >= '0' && text[at] <= '9';
      value = 10 * value + text[at] - '0';
    }
    long whole = length == 13 ? value / 1000 : value;
    times[index] = (double) whole;
    return fits;
  }

  /** Makes room at once for so many times in all. */
  public void expect(int total) {
    (notDated != null ? numbers : local).expect(total);
  }

  public int count() {
    return count;
  }

  private void addDated(Timestamps.Stamp stamp, String clock, int line) {
    zoned = count == 0 ? stamp.zoned() : zoned;
    double day = midnights.of(stamp, count, line);
    local.add(day + (clock.isEmpty() ? stamp.second() : 0));
    midnight = midnights.isInDoubt(stamp) ? Double.NaN : day;
    offset = stamp.offset();
    if (stamp.offset() != 0) {
      put(offsets, stamp.offset());
    }
    if (!clock.isEmpty()) {
      if (!clocks.containsKey(clock)) {
        clocks.put(clock, clocks.size() + 1);
        clockLines.add(line);
      }
      put(clockOfTime, requireNonNull(clocks.get(clock)));
    }
  }

  private void put(IntColumn column, int value) {
    while (column.size() < count) {
      column.add(0);
    }
    column.add(value);
  }

  private BadInputException notDate(String text, int line) {
    TimeFormat format = spec.format();
    return text.isEmpty()
        ? place(line).error("the time is missing", "Maybe fill it in.")
        : place(line)
            .error(
                Text.quote(text)
                    + " is not a date"
                    + (format == null ? "" : " of the form " + Text.quote(format.toString())),
                "Maybe write it like 2024-01-31 13:00. If it stands in several columns, list"
                    + " them all under 'time'."
                    + advice.apply(FORMAT_ADVICE));
  }

  /**
   * The times, in the order in which they came.
   *
   * @param trained settles what these times leave open
   * @param stated the zone that the file states apart from its cells, if any
   */
  public Times finish(TimeReading trained, @Nullable ZoneId stated) {
    if (notDated != null) {
      return Times.numbered(numbers.take());
    }
    double[] clock = local.take();
    DateOrder order = midnights.settle(clock, trained.order());
    ClockNumbers bare = clocks.isEmpty() ? null : addClocks(clock, trained.clock());
    int[] ahead = offsets.take();
    boolean spans = areEndsOfSpans(clock, ahead);
    double[] instants = ahead.length == 0 || spans ? clock : clock.clone();
    for (int i = 0; i < ahead.length && !spans; i++) {
      instants[i] -= ahead[i];
    }
    ClockZone zone = zoned && !spans ? ClockZone.of(instants, clock, stated) : null;
    return new Times(
        instants,
        clock,
        instants,
        new TimeReading(Step.UNKNOWN, false, zone, order, bare, TimeReading.Numbering.BY_LABEL));
  }

  /**
   * In 13:00-14:00 the end passes for an offset, but no zone's runs with the clock, or exceeds 15
   * hours.
   */
  private static boolean areEndsOfSpans(double[] clock, int[] offsets) {
    if (Arrays.stream(offsets).anyMatch(offset -> Math.abs(offset) > 15 * Step.HOUR)) {
      return true;
    }
    IntToDoubleFunction length =
        i -> Math.floorMod((long) (-offsets[i] - clock[i]), Timestamps.DAY);
    return IntStream.range(0, offsets.length)
            .allMatch(i -> offsets[i] <= 0 && length.applyAsDouble(i) == length.applyAsDouble(0))
        && Arrays.stream(offsets).anyMatch(offset -> offset != offsets[0]);
  }

  private ClockNumbers addClocks(double[] days, @Nullable ClockNumbers trained) {
    List<String> distinct = List.copyOf(clocks.keySet());
    ClockNumbers reading =
        trained != null && distinct.stream().noneMatch(clock -> Double.isNaN(trained.second(clock)))
            ? trained
            : ClockNumbers.of(distinct, requireNonNull(parts).namesMinutes());
    double[] seconds = distinct.stream().mapToDouble(reading::second).toArray();
    for (int i = 0; i < seconds.length; i++) {
      if (Double.isNaN(seconds[i])) {
        throw place(clockLines.get(i))
            .error(
                Text.quote(distinct.get(i)) + " is not a time of day",
                "Maybe write it like 13:00." + advice.apply(FORMAT_ADVICE));
      }
    }
    int[] own = clockOfTime.take();
    reading.addTo(days, i -> i < own.length && own[i] > 0 ? seconds[own[i] - 1] : 0);
    return reading;
  }

  private Place place(int line) {
    return new Place(file, line, "column " + Text.quote(spec.from().get(0)));
  }
}
