package org.polgrad.table.assemble;

import static java.util.Objects.requireNonNull;

import java.util.BitSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.polgrad.core.support.Text;
import org.polgrad.table.Table;
import org.polgrad.table.sniff.CellType;
import org.polgrad.table.sniff.Header;
import org.polgrad.table.sniff.SummaryLabels;

/**
 * Settles by their values whether rows that are labelled like summaries, or not at all, are data.
 */
final class SummaryRows {
  /** A printed mean is rounded by about this share. */
  private static final double ROUNDING = 0.005;

  /** After so many labels that were no summaries, the rest are taken for names too. */
  private static final int MOST_FAILURES = 20;

  private final SummaryLabels labels;
  private final boolean panel;
  private final NavigableMap<Integer, String> doubtful = new TreeMap<>();
  private int unlabelled = -1;

  SummaryRows(SummaryLabels labels, boolean panel) {
    this.panel = panel;
    this.labels = labels;
  }

  /** Takes the table at a row, and the number of that row's first record. */
  void add(Table table, int record) {
    unlabelled = table.row().isEmpty(0) ? record : -1;
    // A row with a date of its own sums up no other dates, though its series may be a total.
    if (labels.mentions(table.row().label())
        && (panel ? labels.isTotal(table.row().label()) : !table.types().contains(CellType.DATE))) {
      doubtful.put(record, table.row().label());
    }
  }

  /** Takes note of rows that have labels, none of which mentions a summary. */
  void addPlain() {
    unlabelled = -1;
  }

  Records removedFrom(Records records, List<String> notes) {
    BitSet summaries = new BitSet();
    int last = records.rows() - 1;
    int failures = 0;
    // Only a row that is a single period can be checked against those above it.
    boolean plain = !panel && !records.spec().isWide();
    for (int row : doubtful.headMap(plain ? records.rows() : 0).keySet()) {
      if (failures > MOST_FAILURES) {
        break;
      }
      int from = summaries.previousSetBit(row) + 1;
      summaries.set(
          row,
          repeats(records, summaries, from, row)
              || (row > last - MOST_FAILURES && repeats(records, summaries, 0, row)));
      failures += summaries.get(row) ? 0 : 1;
    }
    if (plain && unlabelled == last && last > 2 && repeats(records, summaries, 0, last)) {
      summaries.set(last);
    }
    if (!summaries.isEmpty()) {
      notes.add(
          Text.format(
              "%s:%d: passed over %d row(s) that sum up the rows above",
              records.file(),
              records.cells().lines()[summaries.nextSetBit(0)],
              summaries.cardinality()));
    }
    // A label that stands in every row is a name.
    Stream<Integer> kept =
        doubtful.keySet().stream().filter(row -> row <= last && !summaries.get(row));
    for (int row : kept.limit(doubtful.size() <= last ? 1 : 0).toList()) {
      String note =
          "%s:%d: the row %s was read as data. If it is a summary, delete it, or keep the others"
              + " with 'where'";
      notes.add(
          Text.format(
              note,
              records.file(),
              records.cells().lines()[row],
              Text.quote(requireNonNull(doubtful.get(row)))));
    }
    return summaries.isEmpty() ? records : records.where(row -> !summaries.get(row));
  }

  /**
   * Whether in each column a row holds the sum, or else a usual statistic, of the rows of values
   * from the given one on.
   */
  private boolean repeats(Records records, BitSet summaries, int from, int row) {
    boolean recurs =
        row > 0
            && doubtful.containsKey(row - 1)
            && Objects.equals(doubtful.get(row - 1), doubtful.get(row));
    return !recurs
        && Stream.of(records.values())
            .allMatch(
                column -> {
                  DescriptiveStatistics above =
                      new DescriptiveStatistics(
                          IntStream.range(from, row)
                              .filter(i -> !summaries.get(i) && !Double.isNaN(column[i]))
                              .mapToDouble(i -> column[i])
                              .toArray());
                  double value = column[row];
                  boolean sum =
                      value != 0 && Math.abs(above.getSum() - value) <= 1e-6 * Math.abs(value);
                  String label = Header.plain(doubtful.getOrDefault(row, ""));
                  double statistic =
                      switch (label.replaceFirst(
                          "^(min|max|med|st|count|av|mean|mittel|durch).*", "$1")) {
                        case "min" -> above.getMin();
                        case "max" -> above.getMax();
                        case "med" -> above.getPercentile(50);
                        case "st" -> above.getStandardDeviation();
                        case "count" -> (double) above.getN();
                        case "av", "mean", "mittel", "durch" -> above.getMean();
                        default -> Double.NaN;
                      };
                  return above.getN() > 1
                      && (sum || Math.abs(statistic - value) <= ROUNDING * Math.abs(value));
                });
  }
}
