package org.polgrad.model.data;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.polgrad.core.support.Text;
import org.polgrad.table.assemble.FileReading;
import org.polgrad.table.assemble.FileSpec;
import org.polgrad.table.assemble.Gaps;
import org.polgrad.table.assemble.Join;
import org.polgrad.table.assemble.Periods;
import org.polgrad.table.assemble.Records;

/** Reads the files that a {@code data} section names, and makes one dataset of them. */
public final class DatasetReader {
  private final List<String> notes = new ArrayList<>();
  private final Map<String, double[]> joined = new LinkedHashMap<>();
  private final List<FileReading> files = new ArrayList<>();
  private Records records;

  private DatasetReader(FileSpec main) {
    records = Periods.of(main, notes);
    files.add(FileReading.of(records));
  }

  public static Dataset read(DataSpec spec) {
    DatasetReader reader = new DatasetReader(spec.main());
    spec.files().stream().skip(1).forEach(reader::join);
    return reader.dataset(spec);
  }

  /**
   * Keeps the span that both files cover. Inside it, a time that the other lacks is a missing
   * value.
   */
  private void join(FileSpec file) {
    Records other = Periods.joined(file, records, null, notes);
    files.add(FileReading.of(other));
    double[][] columns = new Join(records, other, notes).columns();
    IntStream.range(0, columns.length)
        .forEach(i -> joined.put(file.columns().get(i).name(), columns[i]));
    keep(Gaps.inside(records.starts(), columns, false), "that lie outside " + file.file());
    double[] first = requireNonNull(joined.get(file.columns().get(0).name()));
    BitSet present = new BitSet();
    IntStream.range(0, first.length).forEach(row -> present.set(row, !Double.isNaN(first[row])));
    int absent = first.length - present.cardinality();
    if (absent > 0 && file.missing() == FileSpec.Missing.ERROR) {
      int row = present.nextClearBit(0);
      throw file.error(
          Text.format(
              "it has no row for %s, which %s has on line %d",
              records.times().describe(records.when()[row]),
              records.file(),
              records.cells().lines()[row]),
          file.layout()
              .advice("Maybe set '%s.missing' to previous, interpolate, zero or drop.")
              .strip());
    }
    if (file.missing() == FileSpec.Missing.DROP) {
      keep(present, "whose time " + file.file() + " lacks");
    } else if (absent > 0) {
      for (FileSpec.Column column : file.columns()) {
        double[] values = requireNonNull(joined.get(column.name()));
        Gaps.fill(values, 0, first.length, file.missing(), row -> file.place(), file.layout());
      }
      notes.add(file.file() + ": filled in " + absent + " row(s) for times that it lacks");
    }
  }

  private void keep(BitSet rows, String others) {
    if (rows.cardinality() < records.rows()) {
      notes.add(
          Text.format(
              "%s: left out %,d row(s) %s",
              records.file(), records.rows() - rows.cardinality(), others));
      records = Gaps.kept(records, rows::get, notes);
      joined.replaceAll((name, values) -> rows.stream().mapToDouble(row -> values[row]).toArray());
    }
  }

  private Dataset dataset(DataSpec spec) {
    Map<String, double[]> columns = new LinkedHashMap<>();
    IntStream.range(0, records.values().length)
        .forEach(i -> columns.put(spec.main().columns().get(i).name(), records.values()[i]));
    columns.putAll(joined);
    Map<String, double[]> calendar =
        new CalendarColumns(records.times(), records.when(), spec.main().isPanel());
    Origin origin = new Origin(Timeline.of(records), List.copyOf(files));
    if (!spec.main().isPanel()) {
      return new Dataset(spec, columns, calendar, records.rows(), List.copyOf(notes), null)
          .from(origin);
    }
    double[] periods = requireNonNull(calendar.get(Panel.PERIOD));
    int[] starts = records.starts();
    Panel panel =
        records.keys().size() == 1 && !spec.bySeries()
            ? null
            : new Panel(
                spec,
                records.keys().stream().map(Records::name).toList(),
                starts,
                periods,
                records.times().count());
    // What never changes in a series, such as its price, is known in advance.
    Predicate<String> fixed = name -> Records.isFixed(starts, requireNonNull(columns.get(name)));
    for (FileSpec.Column each : spec.columns()) {
      if (each.known() < 0 && each.knownIsStated() && fixed.test(each.name())) {
        notes.add(
            Text.format(
                "%s: '%s' never changes within a series, so the policy sees it from the first row,"
                    + " although 'known: %d' says that it shows later. If it is an outcome, the"
                    + " figures are too good: leave it out of 'policy.features' and of any rule."
                    + " Otherwise set 'known: 0'",
                each.place(), each.name(), each.known()));
      }
    }
    DataSpec resolved =
        spec.with(each -> each.known() < 0 && fixed.test(each.name()) ? each.knownUpTo(0) : each);
    return new Dataset(resolved, columns, calendar, records.rows(), List.copyOf(notes), panel)
        .from(origin);
  }
}
