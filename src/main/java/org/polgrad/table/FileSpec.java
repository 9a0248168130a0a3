package org.polgrad.table;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Placed;

/**
 * What to read from one file of a {@code data} section.
 *
 * @param series the columns that name a series
 */
public record FileSpec(
    Path file,
    Place place,
    List<Column> columns,
    List<Filter> filters,
    Missing missing,
    Layout layout,
    @Nullable Time time,
    List<Header.Wanted> series)
    implements Placed {

  /** The column with each row's time, or the columns of its parts. */
  public record Time(
      List<String> from, @Nullable DateOrder order, @Nullable TimeFormat format, Place place) {}

  /** How to read 01/02/2024. */
  public enum DateOrder {
    DAY_FIRST,
    MONTH_FIRST
  }

  /**
   * A column of the data.
   *
   * @param from its header; or one for each series; or, if across, those of its first and last
   *     period
   * @param known the last row, counted from t, that a policy may always see
   * @param knownWhen that row as an expression of time, if it is stated so
   */
  public record Column(
      String name,
      List<String> from,
      boolean across,
      int known,
      @Nullable Expression knownWhen,
      boolean knownIsStated,
      Place place)
      implements Placed {
    public Column knownUpTo(int row) {
      return new Column(name, from, across, row, knownWhen, knownIsStated, place);
    }

    boolean listsSeries() {
      return !across && from.size() > 1;
    }
  }

  /** Keeps the rows whose column holds one of the values. */
  public record Filter(String from, List<String> values, Place place) implements Placed {}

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
    return new FileSpec(file, place, changed, filters, missing, layout, time, series);
  }

  public FileSpec without(Set<String> names) {
    List<Column> kept = columns.stream().filter(each -> !names.contains(each.name())).toList();
    return new FileSpec(file, place, kept, filters, missing, layout, time, series);
  }

  /** Whether it names its series, however many there turn out to be. */
  public boolean isPanel() {
    return !series.isEmpty() || columns.stream().anyMatch(Column::listsSeries);
  }

  public boolean isWide() {
    return columns.stream().anyMatch(Column::across);
  }
}
