package org.polgrad;

import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Frame;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/** Named columns of numbers or of text, all of one length. It is immutable. */
public final class Table {
  final Frame frame;

  Table(Frame frame) {
    this.frame = frame;
  }

  /** A table with no columns yet. */
  public static Table empty() {
    return new Table(new Frame(0, List.of()));
  }

  /** A copy with one more column of numbers. NaN is a missing value. */
  public Table with(String name, double... values) {
    return with(new Frame.Numbers(name, values.clone()));
  }

  /**
   * A copy with one more column, of numbers, of text, or of the dates and times of {@code
   * java.time}. Null is a missing value.
   */
  public Table with(String name, List<? extends @Nullable Object> values) {
    if (values.stream().allMatch(value -> value == null || value instanceof Number)) {
      return with(
          name,
          values.stream()
              .mapToDouble(
                  value -> value instanceof Number number ? number.doubleValue() : Double.NaN)
              .toArray());
    }
    return with(new Frame.Texts(name, values.stream().map(Table::text).toList()));
  }

  private static String text(@Nullable Object value) {
    return Objects.toString(
        value instanceof ZonedDateTime time ? time.toOffsetDateTime() : value, "");
  }

  private Table with(Frame.Column column) {
    List<Frame.Column> all = new ArrayList<>(frame.columns());
    all.add(column);
    return new Table(new Frame(all.size() == 1 ? column.size() : frame.rows(), all));
  }

  /** The number of rows. */
  public int rows() {
    return frame.rows();
  }

  /** The names of the columns, in order. */
  public List<String> columns() {
    return frame.names();
  }

  /** A copy of a column of numbers. */
  public double[] numbers(String column) {
    if (find(column) instanceof Frame.Numbers numbers) {
      return numbers.values().clone();
    }
    throw Place.of("the table").error(Text.quote(column) + " holds text", "Maybe use texts().");
  }

  /** A column of text, such as the names of choices or of items. */
  public List<String> texts(String column) {
    if (find(column) instanceof Frame.Texts texts) {
      return texts.values();
    }
    throw Place.of("the table")
        .error(Text.quote(column) + " holds numbers", "Maybe use numbers().");
  }

  private Frame.Column find(String column) {
    int position = columns().indexOf(column);
    if (position < 0) {
      throw Place.of("the table")
          .error("it has no column " + Text.quote(column), Text.suggest(column, columns()));
    }
    return frame.columns().get(position);
  }

  @Override
  public String toString() {
    return Text.format("%,d rows of %s", rows(), Text.list(columns()));
  }
}
