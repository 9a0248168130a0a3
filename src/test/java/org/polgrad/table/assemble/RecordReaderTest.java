package org.polgrad.table.assemble;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Picks;
import org.polgrad.table.time.TimeReading;
import org.polgrad.testing.Fixtures;

class RecordReaderTest {
  private static final List<String> ODD_CELLS =
      List.of(
          "",
          " ",
          "NA",
          "NA         ",
          "n/a",
          "-",
          "#N/A",
          "-999",
          "-999.0",
          "1.050",
          "1,050",
          "1.5",
          "2,5",
          "1,234.5",
          "1.234,5",
          "1 234",
          "1e3",
          "+7",
          "-0",
          " 12 ",
          "12 kg",
          "5%",
          "(3)",
          "\u22124",
          "true",
          "Total",
          "Sum 2",
          "1 Total",
          "mean",
          "#7",
          "# a note",
          "not available",
          "\"8\"",
          "\"a\nb\"",
          "1-2",
          "2021-13-01",
          "2020-01-01",
          "2020-01-01T00:00Z",
          "12:30",
          "\u00A09",
          "99999999999999999999");

  private static final List<String> TIME_PATTERNS =
      List.of(
          "yyyy-MM-dd HH:mm",
          "yyyy-MM-dd'T'HH:mm:ssxxx",
          "yyyy-MM-dd HH:mm:ss.SSS",
          "yyyy-MM-dd",
          "yyyyMMdd",
          "yyyyMMddHH",
          "dd.MM.yyyy HH:mm",
          "M/d/yyyy H:mm",
          "dd/MM/yy HH:mm:ss",
          "MM/dd/yyyy hh:mm a",
          "d MMM yyyy HH:mm",
          "yyyy-MM-dd HH:mm z");

  @TempDir Path folder;

  /** The cells of a long table, of which a few far down are odd, and the keys that read it. */
  private static final class OddFile {
    private final Random random;
    private final String delimiter;
    private final boolean decimals;
    private final int shops;
    private final int firstLarge;
    private final int count;
    private final boolean byShop;
    private final int faults;
    private final List<String> header = new ArrayList<>(List.of("when", "v", "w", "shop"));
    private final List<List<String>> rows = new ArrayList<>();

    OddFile(long seed) {
      random = new Random(new SplittableRandom(seed).nextLong());
      delimiter = any(List.of(",", ";", "\t"));
      decimals = random.nextBoolean();
      shops = any(List.of(1, 3));
      firstLarge = any(List.of(0, 105, Integer.MAX_VALUE));
      Collections.shuffle(header, random);
      count = any(List.of(150, 360, 360, 360, 360, 360, 360, 5100));
      byShop = random.nextBoolean();
      faults = any(List.of(1, 1, 2, 3));
      IntFunction<String> times = times();
      for (int i = 0; i < count; i++) {
        rows.add(row(i, times));
      }
      int at = random.nextInt(4) == 0 ? count - 1 : 120 + random.nextInt(count - 120);
      for (int left = faults; left > 0; left--) {
        spoil(at);
        at -= 1 + random.nextInt(3);
      }
    }

    private <T> T any(List<T> options) {
      return options.get(random.nextInt(options.size()));
    }

    /** They start shortly before the clocks change. */
    private IntFunction<String> times() {
      ZonedDateTime start =
          ZonedDateTime.of(2021, any(List.of(3, 10)), 27, 0, 0, 0, 0, ZoneId.of("Europe/Berlin"));
      int minutes = any(List.of(15, 60, 1440));
      DateTimeFormatter format = DateTimeFormatter.ofPattern(any(TIME_PATTERNS), Locale.US);
      IntFunction<ZonedDateTime> time = period -> start.plusMinutes((long) period * minutes);
      return switch (random.nextInt(12)) {
        case 0 -> String::valueOf;
        case 1 -> period -> String.valueOf(time.apply(period).toEpochSecond());
        case 2 -> period -> time.apply(period).toEpochSecond() + "000";
        case 3 -> period -> time.apply(period).toInstant().toString();
        default -> period -> format.format(time.apply(period));
      };
    }

    private String mistyped(String cell) {
      int at = random.nextInt(cell.length() + 1);
      return cell.substring(0, at)
          + any(List.of("", "0", "1", "2", "3", "6", "9", " ", "-", "+", ":", "P", "x"))
          + cell.substring(Math.min(cell.length(), at + random.nextInt(2)));
    }

    private List<String> row(int index, IntFunction<String> times) {
      int period = byShop ? index % (count / shops) : index / shops;
      int shop = byShop ? index / (count / shops) : index % shops;
      Map<String, String> cells =
          Map.of(
              "when", times.apply(period),
              "v", number(index),
              "w", number(index),
              "shop", "shop " + (char) ('a' + shops - 1 - shop));
      return header.stream().map(cells::get).collect(Collectors.toCollection(ArrayList::new));
    }

    private String number(int index) {
      String mark = delimiter.equals(";") ? "," : ".";
      return random.nextInt(index < firstLarge ? 10 : 1000)
          + (decimals ? mark + random.nextInt(100) : "");
    }

    private void spoil(int at) {
      List<String> row = rows.get(at);
      int column = random.nextInt(row.size());
      switch (random.nextInt(16)) {
        case 0 -> rows.add(at, List.of());
        case 1 -> rows.add(at, header);
        case 2 -> row.remove(column);
        case 3 -> row.add(any(ODD_CELLS));
        case 4 -> rows.add(at, List.of(any(ODD_CELLS)));
        case 5 -> {
          List<String> other = new ArrayList<>(header);
          Collections.rotate(other, 1);
          rows.subList(at, rows.size()).forEach(each -> Collections.rotate(each, 1));
          rows.add(at, other);
        }
        case 6 -> {
          row.replaceAll(cell -> cell.contains("-") || cell.contains(" ") ? "" : cell);
          row.set(column, any(ODD_CELLS));
        }
        case 7, 8 ->
            row.set(header.indexOf("v"), any(List.of("1.050", "1,050", "12.125", "1.5", "2,5")));
        case 9, 10, 11 ->
            row.set(header.indexOf("when"), mistyped(row.get(header.indexOf("when"))));
        case 12 -> row.set(column, mistyped(row.get(column)));
        default -> row.set(column, any(ODD_CELLS));
      }
    }

    String text() {
      String end = any(List.of("\n", "\r\n"));
      return Stream.concat(Stream.of(header), rows.stream())
          .map(row -> String.join(delimiter, row))
          .collect(Collectors.joining(end, "", any(List.of("", end))));
    }

    String keys() {
      boolean timed = random.nextInt(4) > 0;
      String summed = "columns: {v: {combine: sum}, w: {from: w, combine: count}}";
      return (timed && random.nextBoolean() ? summed : "columns: {v: {}, w: {}}")
          + (timed ? ", time: when" : "")
          + any(List.of("", ", series: shop", ", where: {shop: shop a}"))
          + any(List.of("", ", na: ['-999', not available]"))
          + any(List.of("", ", missing: drop", ", missing: zero"));
    }
  }

  @Test
  void rowsTakenInBulkAreReadOrRefusedAsTheyAreOneByOne() {
    int refused = 0;
    int files = 300;
    for (int seed = 0; seed < files; seed++) {
      OddFile odd = new OddFile(seed);
      FileSpec spec = spec(odd.text(), odd.keys());
      List<String> single = outcome(spec, Integer.MAX_VALUE);
      List<String> bulk = outcome(spec, 100);
      // Of several faults, either may be the one that is named.
      if (odd.faults > 1 && single.size() == 1) {
        assertThat(bulk).as("seed %d", seed).hasSize(1);
      } else {
        assertThat(bulk).as("seed %d", seed).isEqualTo(single);
      }
      refused += single.size() == 1 ? 1 : 0;
    }
    assertThat(refused).isBetween(files / 10, files / 2);
  }

  @Test
  void whereMayKeepOnlyRowsThatStandFarDown() {
    FileSpec spec =
        spec("shop,v\n" + "a,1\n".repeat(500) + "b,2\nb,3\n", "columns: {v: {}}, where: {shop: b}");
    assertThat(Periods.of(spec, new ArrayList<>()).values()[0]).containsExactly(2, 3);
  }

  @Test
  void aCountPassesOverMissingValuesThatArePaddedOrQuoted() {
    String day = "2021-01-01,";
    FileSpec spec =
        spec(
            "when,sale\n"
                + (day + "receipt17\n").repeat(500)
                + day
                + "NA        \n"
                + day
                + "\"missing\"\n"
                + "2021-01-02,receipt18\n",
            "time: when, every: day, columns: {sales: {from: sale, combine: count}}");
    assertThat(Periods.of(spec, new ArrayList<>()).values()[0]).containsExactly(500, 1);
  }

  private FileSpec spec(String text, String keys) {
    Path file = Fixtures.write(folder.resolve("d.csv"), text);
    return Fixtures.config(
            "problem: {data: {file: '"
                + file
                + "', "
                + keys
                + "}, decisions: {x: {}}, cost: x, horizon: 1}")
        .problem()
        .data()
        .main();
  }

  /** All that was read and noted, or the one message of a refusal. */
  private static List<String> outcome(FileSpec spec, int singleLines) {
    List<String> notes = new ArrayList<>();
    try {
      Records read =
          new RecordReader(spec, spec.filters(), new SizeLimit(spec, 1L << 30), singleLines)
              .readFile(TimeReading.NONE, true, notes);
      return List.of(
          notes.toString(),
          read.keys().toString(),
          Arrays.toString(read.series()),
          Arrays.toString(Picks.of(read.times().instants(), read.when())),
          Arrays.toString(read.cells().lines()),
          Arrays.deepToString(read.values()));
    } catch (BadInputException refusal) {
      return List.of(refusal.getMessage());
    }
  }
}
