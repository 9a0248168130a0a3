package org.polgrad.app.config;

import static org.polgrad.core.yaml.Shape.Plain.NUMBER;
import static org.polgrad.core.yaml.Shape.Plain.NUMBERS;
import static org.polgrad.core.yaml.Shape.Plain.TEXT;
import static org.polgrad.core.yaml.Shape.Plain.TEXTS;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;
import static org.polgrad.core.yaml.Shape.words;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Text;
import org.polgrad.core.support.TextBytes;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.model.data.DataSpec;
import org.polgrad.table.assemble.FileSpec;
import org.polgrad.table.sniff.DecimalMark;
import org.polgrad.table.sniff.Header;
import org.polgrad.table.sniff.Layout;
import org.polgrad.table.time.DateOrder;
import org.polgrad.table.time.Step;
import org.polgrad.table.time.TimeFormat;
import org.polgrad.table.time.TimeSpec;

/** Reads the {@code problem.data} section. */
final class DataSection {
  private static final Shape.Words SPLIT_BY = words("time", "series");
  private static final Shape.Keys COLUMN =
      keys(
          key("from", TEXTS, "Its header or position, or one header for each series."),
          key(
              "combine",
              words(FileSpec.Combine.class),
              "How the rows of one period give its value."),
          key("known", TEXT, "A policy may see rows up to t + known; -1 by default."),
          key(
              "across",
              TEXTS,
              "The headers of the first and the last period, where periods are columns."));
  private static final Shape.Keys TIME =
      keys(
          key("from", TEXTS, "The columns that hold the time."),
          key("order", words(DateOrder.class), "How to read a date such as 01/02/2024."),
          key("format", TEXT, "A pattern such as %d/%m/%Y %H:%M."));

  /** How a file is read, whether it holds periods or items. */
  static final Shape.Keys LAYOUT =
      keys(
          key("where", new Shape.Named(TEXTS), "Keeps the rows with these values."),
          Layout.DECIMAL,
          key("sheet", TEXT, "A sheet of a workbook, or a file in an archive."),
          key("encoding", TEXT, "The encoding of a text file, such as Shift_JIS."),
          key("header", TEXT, "The header's line, or false if there is none."),
          key("skip", NUMBER, "The lines to ignore at the top."),
          key("delimiter", TEXT, "One character, 'tab' or 'space'."),
          key("na", TEXTS, "Further marks for a missing value."));

  private static final Shape.Keys FILE =
      keys(
              key(
                  "file",
                  TEXT,
                  "A CSV, JSON, .xlsx or Parquet file, which may be compressed, or a folder of"
                      + " Parquet parts."),
              key(
                  "columns",
                  new Shape.Named(new Shape.Either(TEXTS, COLUMN)),
                  "The values that expressions can read."),
              key("missing", words(FileSpec.Missing.class), "What to do about a missing value."),
              key("time", new Shape.Either(TEXTS, TIME), "The columns that hold each row's time."),
              key("every", TEXT, "The length of a period, such as 15 minutes or 1 working day."),
              key("series", TEXTS, "The columns that tell the series apart."))
          .and(LAYOUT);
  static final Shape.Keys KEYS =
      FILE.and(
          keys(
              key("split", NUMBERS, "The shares of training, validation and test."),
              key("by", SPLIT_BY, "Whether the split divides the periods or the series."),
              key("warmup", NUMBER, "The periods at the start of a path that are not counted."),
              key("join", new Shape.Named(FILE), "Further files, matched by time.")));

  private static final double[] DEFAULT_SPLIT = {0.6, 0.2, 0.2};

  /** A hundred years, in seconds. */
  private static final double LONGEST_PERIOD = 3.2e9;

  private DataSection() {}

  /** Takes the names that only a record of decisions may read. */
  static DataSpec read(Entry data, Set<String> withheld) {
    data.only(KEYS);
    if (!data.has("file")) {
      throw data.error("no data file is named", "Maybe pass one with --data FILE, or set 'file'.");
    }
    FileSpec main = file(data, FileSpec.Missing.ERROR);
    List<FileSpec> files = new ArrayList<>(List.of(main));
    for (Entry joined : data.get("join").children()) {
      joined.only(FILE).require("file", "weather.csv");
      files.add(file(joined, main.missing()));
    }
    boolean bySeries = data.has("by") && data.get("by").word(SPLIT_BY).equals("series");
    if (bySeries && !main.isPanel()) {
      throw data.get("by")
          .error(
              "the data has a single series",
              "Maybe name the column that tells them apart under 'series'.");
    }
    return new DataSpec(
        files,
        data.or("split", DataSection::split, DEFAULT_SPLIT),
        bySeries,
        data.or("warmup", entry -> entry.integer(0, 1_000_000), 0),
        withheld);
  }

  private static FileSpec file(Entry data, FileSpec.Missing usual) {
    TimeSpec time = data.optional("time", DataSection::time);
    List<FileSpec.Column> columns =
        data.require("columns", "{price: {from: Price, known: 0}}").children().stream()
            .map(column -> column(column, time))
            .toList();
    if (columns.isEmpty()) {
      throw data.get("columns").error("no column is named", "Maybe add one.");
    }
    List<Header.Wanted> series =
        data.get("series").items().stream()
            .map(each -> new Header.Wanted(List.of(each.text()), true, false, each.place()))
            .toList();
    return new FileSpec(
        data.get("file").file(),
        data.get("file").place(),
        columns,
        filters(data),
        data.choice("missing", usual),
        layout(data),
        time,
        data.optional("every", DataSection::step),
        series);
  }

  static List<FileSpec.Filter> filters(Entry data) {
    return data.get("where").children().stream()
        .map(filter -> new FileSpec.Filter(filter.name(), texts(filter), filter.place()))
        .toList();
  }

  private static List<String> texts(Entry list) {
    return list.items().stream().map(Entry::text).toList();
  }

  /** A number under 'header' is the header's line. */
  static Layout layout(Entry data) {
    int skip = data.or("skip", entry -> entry.integer(0, 1_000_000), 0);
    boolean line = data.has("header") && data.get("header").text().matches("\\d+");
    return new Layout(
        line ? Boolean.TRUE : data.optional("header", Entry::flag),
        line ? data.get("header").integer(1, 1_000_000) - 1 : skip,
        data.optional("delimiter", DataSection::delimiter),
        texts(data.get("na")),
        data.optional("decimal", entry -> entry.choice(DecimalMark.class)),
        data.optional("sheet", Entry::text),
        data.optional("encoding", DataSection::encoding),
        "'" + data.path().replace("%", "%%") + ".decimal: %s'",
        data.path());
  }

  private static Step step(Entry entry) {
    Step step = Step.parse(entry.text());
    if (step == null
        || step.unit() == Step.Unit.PERIOD
        || step.length() < 1
        || step.length() > LONGEST_PERIOD) {
      throw entry.error(
          Text.quote(entry.text()) + " is not the length of a period",
          "Maybe write it like 15 minutes, 1 hour, 1 day, 1 working day, 1 week or 1 month.");
    }
    return step;
  }

  private static Charset encoding(Entry entry) {
    Charset charset = TextBytes.named(entry.text());
    if (charset == null) {
      throw entry.error(
          Text.quote(entry.text()) + " is not a known encoding",
          "Maybe write UTF-8, Windows-1250, Shift_JIS, GBK or the like.");
    }
    return charset;
  }

  private static Character delimiter(Entry entry) {
    String text =
        switch (entry.text().toLowerCase(Locale.ROOT)) {
          case "tab", "\\t" -> "\t";
          case "space", "spaces", "whitespace" -> " ";
          case "comma" -> ",";
          case "semicolon" -> ";";
          default -> entry.text();
        };
    if (text.length() != 1 || "\"#\r\n".contains(text)) {
      throw entry.error(
          Text.quote(entry.text()) + " cannot divide cells",
          "It must be one character in quotes, or tab, or space.");
    }
    return text.charAt(0);
  }

  private static TimeSpec time(Entry time) {
    Entry from = time.isMapping() ? time.only(TIME).require("from", "Date") : time;
    if (from.items().isEmpty() || from.items().size() > 6) {
      throw from.error(
          "the time stands in " + from.items().size() + " columns",
          "It must be one column, a date's and a clock's, or those from the year to the second.");
    }
    return new TimeSpec(
        texts(from),
        time.optional("order", entry -> entry.choice(DateOrder.class)),
        time.optional("format", entry -> new TimeFormat(entry.text(), entry.place())),
        time.place());
  }

  private static FileSpec.Column column(Entry column, @Nullable TimeSpec time) {
    if (!column.isMapping() && !column.tree().isNull()) {
      return new FileSpec.Column(
          column.name(),
          texts(column).isEmpty() ? List.of(column.name()) : texts(column),
          false,
          -1,
          null,
          false,
          null,
          column.place());
    }
    column.only(COLUMN);
    boolean across = column.has("across");
    if (across && (column.has("from") || column.get("across").items().size() != 2)) {
      throw column
          .get("across")
          .error(
              "'across' takes the place of 'from', and needs two headers",
              "Maybe write it like [W0, W51]: the first period and the last.");
    }
    List<String> from = texts(column.get(across ? "across" : "from"));
    FileSpec.Combine combine =
        column.optional("combine", entry -> entry.choice(FileSpec.Combine.class));
    // Every row has a time, so counting those counts the rows.
    String usual =
        combine == FileSpec.Combine.COUNT && time != null ? time.from().get(0) : column.name();
    boolean varies =
        column.has("known")
            && column.get("known").text().matches("(?s).*\\p{L}.*")
            && !column.get("known").text().matches("[-\\d.]+[eE]\\d+");
    return new FileSpec.Column(
        column.name(),
        from.isEmpty() ? List.of(usual) : from,
        across,
        varies ? 0 : column.or("known", entry -> entry.integer(-100_000, 100_000), -1),
        varies ? column.get("known").expression() : null,
        column.has("known"),
        combine,
        column.place());
  }

  private static double[] split(Entry split) {
    double[] shares = split.items().stream().mapToDouble(Entry::number).toArray();
    if (shares.length != 3
        || Arrays.stream(shares).anyMatch(share -> share < 0)
        || Math.abs(Arrays.stream(shares).sum() - 1) > 0.011) {
      throw split.error(
          "the split is not three shares that add up to 1",
          "Maybe write it like [0.6, 0.2, 0.2]: training, validation, test.");
    }
    return shares;
  }
}
