package org.polgrad.model.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One random series, written in many ways, must always give the same periods. */
class SeriesLayoutsTest {
  private static final List<String> ZONES =
      List.of("UTC", "Europe/Berlin", "America/New_York", "Australia/Sydney", "Asia/Kolkata");

  /** Some days before the clocks change in one of those zones. */
  private static final List<String> STARTS =
      List.of("2024-03-09", "2024-03-30", "2024-04-06", "2024-10-05", "2024-10-26", "2024-11-02");

  private record Grid(String every, UnaryOperator<ZonedDateTime> next) {}

  private static final List<Grid> GRIDS =
      List.of(
          new Grid("15 minutes", time -> time.plusMinutes(15)),
          new Grid("1 hour", time -> time.plusHours(1)),
          new Grid("1 day", time -> time.plusDays(1)),
          new Grid(
              "1 working day",
              time -> time.plusDays(time.getDayOfWeek() == DayOfWeek.FRIDAY ? 3 : 1)),
          new Grid("1 week", time -> time.plusWeeks(1)),
          new Grid("1 month", time -> time.plusMonths(1)));

  private record Line(ZonedDateTime time, String item, double value) {}

  @TempDir Path folder;

  private final Random random = new Random(1);

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  @Test
  void everyLayoutOrderZoneAndStepGivesTheSamePeriods() throws IOException {
    for (int trial = 0; trial < 150; trial++) {
      Grid grid = GRIDS.get(trial % GRIDS.size());
      List<ZonedDateTime> periods =
          Stream.iterate(start(grid), grid.next()).limit(130 + random.nextInt(60)).toList();
      List<String> items = any(List.of(List.of("a"), List.of("a", "b, c")));
      boolean offsets = random.nextBoolean();
      boolean lines =
          random.nextBoolean() && (offsets || !grid.every().matches(".*(minutes|hour)"));
      boolean sparse = offsets || !grid.every().matches(".*(minutes|hour)");
      double[] values = new double[items.size() * periods.size()];
      List<Line> all = new ArrayList<>();
      for (int period = 0; period < periods.size(); period++) {
        for (int item = 0; item < items.size(); item++) {
          boolean absent =
              sparse && period > 0 && period < periods.size() - 1 && random.nextInt(12) == 0;
          for (int part = absent ? 0 : lines ? 1 + random.nextInt(3) : 1; part > 0; part--) {
            double value = random.nextInt(40_000) / 4.0 - 100;
            values[item * periods.size() + period] += value;
            all.add(
                new Line(
                    periods.get(period).plusSeconds(lines ? random.nextInt(900) : 0),
                    items.get(item),
                    value));
          }
        }
      }
      reorder(all, sparse);
      String keys =
          "time: at, missing: zero"
              + (items.size() > 1 ? ", series: item" : "")
              + (lines || random.nextBoolean() ? ", every: " + grid.every() : "")
              + ", columns: {v: {"
              + (lines ? "combine: sum" : "")
              + "}}";
      Dataset data = new DataFiles(folder).read(write(all, offsets), keys);
      String which = "trial " + trial + ": " + keys + ", from " + periods.get(0);
      assertThat(data.column("v")).as(which).containsExactly(values);
      assertThat(Arrays.copyOf(data.column("hour"), periods.size()))
          .as(which)
          .containsExactly(
              periods.stream()
                  .mapToDouble(time -> time.getHour() + time.getMinute() / 60.0)
                  .toArray());
      assertThat(Arrays.copyOf(data.column("dayofyear"), periods.size()))
          .as(which)
          .containsExactly(periods.stream().mapToDouble(ZonedDateTime::getDayOfYear).toArray());
    }
  }

  private ZonedDateTime start(Grid grid) {
    LocalDate day = LocalDate.parse(any(STARTS));
    day = grid.every().matches(".*(week|working day)") ? day.with(DayOfWeek.MONDAY) : day;
    return (grid.every().contains("month") ? day.withDayOfMonth(1) : day)
        .atStartOfDay(ZoneId.of(any(ZONES)));
  }

  /**
   * Without offsets, only its place in the file tells which pass of a repeated hour a row is of.
   */
  private void reorder(List<Line> lines, boolean freely) {
    switch (random.nextInt(freely ? 4 : 3)) {
      case 1 -> Collections.reverse(lines);
      case 2 -> lines.sort(Comparator.comparing(Line::item));
      case 3 -> Collections.shuffle(lines, random);
      default -> {}
    }
  }

  private Path write(List<Line> lines, boolean offsets) throws IOException {
    DateTimeFormatter times =
        DateTimeFormatter.ofPattern(
            any(
                    List.of(
                        "uuuu-MM-dd'T'HH:mm:ss",
                        "dd.MM.uuuu HH:mm:ss",
                        "d MMM uuuu H:mm:ss",
                        "MMM d uuuu h:mm:ss a"))
                + (offsets ? " XXX" : ""),
            Locale.ENGLISH);
    String text = random.nextInt(5) == 0 ? json(lines, times) : delimited(lines, times);
    byte[] bytes = text.getBytes(any(List.of(StandardCharsets.UTF_8, StandardCharsets.UTF_16)));
    Path file = folder.resolve("series");
    try (OutputStream out =
        random.nextInt(4) == 0
            ? new GZIPOutputStream(Files.newOutputStream(file))
            : Files.newOutputStream(file)) {
      out.write(bytes);
    }
    return file;
  }

  private String json(List<Line> lines, DateTimeFormatter times) {
    List<String> records =
        lines.stream()
            .map(
                line ->
                    "{\"at\": \"%s\", \"item\": \"%s\", \"v\": %s}"
                        .formatted(times.format(line.time()), line.item(), line.value()))
            .toList();
    return random.nextBoolean()
        ? String.join("\n", records)
        : "{\"ok\": true, \"rows\": [" + String.join(",", records) + "]}";
  }

  private String delimited(List<Line> lines, DateTimeFormatter times) {
    String delimiter = any(List.of(",", ";", "\t", "|"));
    String end = any(List.of("\n", "\r\n", "\r"));
    boolean quotes = random.nextInt(4) == 0;
    Locale marks = any(List.of(Locale.US, Locale.GERMANY));
    String number = any(List.of("%.2f", "%,.2f", "%.6e"));
    List<Integer> order = new ArrayList<>(List.of(0, 1, 2));
    Collections.shuffle(order, random);
    return Stream.concat(
            Stream.of(List.of("at", "item", "v")),
            lines.stream()
                .map(
                    line ->
                        List.of(
                            times.format(line.time()),
                            line.item(),
                            String.format(marks, number, line.value()))))
        .map(
            cells ->
                order.stream()
                    .map(cells::get)
                    .map(cell -> quotes || cell.contains(delimiter) ? '"' + cell + '"' : cell)
                    .collect(Collectors.joining(delimiter)))
        .collect(
            Collectors.joining(
                end, any(List.of("", "Sales report" + end + end)), any(List.of("", end))));
  }
}
