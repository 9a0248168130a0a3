package org.polgrad.table.format;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Columns that tabs line up for the eye. A long cell then takes one tab fewer, so a cell's column
 * follows from the filled cells before it, and not from the tabs.
 *
 * @param named where the header's names stand among the tabs
 * @param aligned whether the sampled values stand there too, so that an empty cell can be seen
 */
record PaddedTabs(List<Integer> named, boolean aligned) {
  static final int SAMPLE_ROWS = 20;

  /** Whether a column with no name stands between others, or holds a cell of this row. */
  static boolean isSuspected(List<String> header, List<String> row) {
    List<Integer> named = filled(header);
    return (!named.isEmpty() && named.get(named.size() - 1) - named.get(0) >= named.size())
        || filled(row).stream().anyMatch(at -> at > 0 && !named.contains(at));
  }

  /** Null unless most rows have as many filled cells as the header has names. */
  static @Nullable PaddedTabs of(List<String> header, List<List<String>> sample) {
    List<Integer> named = filled(header);
    List<List<Integer>> full =
        sample.stream().map(PaddedTabs::filled).filter(row -> row.size() == named.size()).toList();
    return 2 * full.size() > sample.size()
        ? new PaddedTabs(named, full.stream().allMatch(named::equals))
        : null;
  }

  /** A cell for each name, or else a row whose length shows that it does not fit. */
  List<String> squeezed(List<String> cells) {
    List<Integer> filled = filled(cells);
    boolean inPlace = aligned && (named.containsAll(filled) || filled.containsAll(named));
    return (inPlace ? named : filled)
        .stream().map(at -> at < cells.size() ? cells.get(at) : "").toList();
  }

  private static List<Integer> filled(List<String> cells) {
    return IntStream.range(0, cells.size()).filter(at -> !cells.get(at).isBlank()).boxed().toList();
  }
}
