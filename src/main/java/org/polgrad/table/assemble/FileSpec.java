package org.polgrad.table.assemble;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Placed;
import org.polgrad.table.sniff.Header;
import org.polgrad.table.sniff.Layout;
import org.polgrad.table.time.Step;
import org.polgrad.table.time.TimeSpec;

/**
 * What to read from one file of a {@code data} section.
 *
 * @param every the length of a period, if it is stated
 * @param series the columns that name a series
 */
public record FileSpec(
    Path file,
    Place place,
    List<Column> columns,
    List<Filter> filters,
    Missing missing,
    Layout layout,
    @Nullable TimeSpec time,
    @Nullable Step every,
    List<Header.Wanted> series)
    implements Placed {

  /**
   * A column of the data.
   *
   * @param from its header; or one for each series; or, if across, those of its first and last
   *     period
   * @param known the last row, counted from t, that a policy may always see
   * @param knownWhen that row as an expression of time, if it is stated so
   * @param combine how the rows of a period give its value; null if it may have only one
   */
  public record Column(
      String name,
      List<String> from,
      boolean across,
      int known,
      @Nullable Expression knownWhen,
      boolean knownIsStated,
      @Nullable Combine combine,
      Place place)
      implements Placed {
    public Column knownUpTo(int row) {
      return new Column(name, from, across, row, knownWhen, knownIsStated, combine, place);
    }

    /** Whether a period with no row has 0. */
    public boolean addsUp() {
      return combine == Combine.SUM || combine == Combine.COUNT;
    }

    boolean listsSeries() {
      return !across && from.size() > 1;
    }
  }

  /** Keeps the rows whose column holds one of the values. */
  public record Filter(String from, List<String> values, Place place) implements Placed {}

  /** How the rows of one period give its value. */
  public enum Combine {
    SUM,
    MEAN,
    COUNT,
    FIRST,
    LAST,
    MIN,
    MAX
  }

  /** What to do about a blank value. */
  public enum Missing {
    ERROR,
    PREVIOUS,
    INTERPOLATE,
    ZERO,
    DROP
  }

  public FileSpec with(UnaryOperator<Column> change) {
    List<Column> changed = columns.stream().map(change).toList();
    return new FileSpec(file, place, changed, filters, missing, layout, time, every, series);
  }

  public FileSpec without(Set<String> names) {
    List<Column> kept = columns.stream().filter(each -> !names.contains(each.name())).toList();
    return new FileSpec(file, place, kept, filters, missing, layout, time, every, series);
  }

  /** Whether it names its series, however many there turn out to be. */
  public boolean isPanel() {
    return !series.isEmpty() || columns.stream().anyMatch(Column::listsSeries);
  }

  public boolean isWide() {
    return columns.stream().anyMatch(Column::across);
  }

  /** Whether its rows are records that are put into periods, and not periods themselves. */
  boolean combinesRows() {
    return every != null || columns.stream().anyMatch(column -> column.combine() != null);
  }

  boolean addsUp() {
    return columns.stream().anyMatch(Column::addsUp);
  }

  FileSpec every(Step step) {
    return new FileSpec(file, place, columns, filters, missing, layout, time, step, series);
  }
}
