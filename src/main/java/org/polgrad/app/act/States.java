package org.polgrad.app.act;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Items;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.table.Table;
import org.polgrad.table.sniff.DecimalMark;
import org.polgrad.table.sniff.Header;
import org.polgrad.table.sniff.Layout;

/**
 * Where today's states come from.
 *
 * @param in absent if no file is given
 */
public record States(@Nullable InputStream in, String name, @Nullable DecimalMark mark) {
  /** A file has a row for each item if it has the columns that name them. */
  StateLayout open(Today today, Predicate<FrozenPolicy.Cell> given) throws IOException {
    if (in == null) {
      return new NoStates(today, given);
    }
    Layout layout = Layout.guessed(mark, "--decimal %s");
    List<Items> items = today.file.policy().items();
    if (items.isEmpty() || (today.history != null && !today.history.keyHeaders().isEmpty())) {
      return new StateRows(today, given, in, name, layout);
    }
    byte[] bytes = in.readAllBytes();
    Set<String> keys = new LinkedHashSet<>();
    List<BadInputException> refusals = new ArrayList<>();
    for (Items each : items) {
      List<Header.Wanted> wanted =
          each.keys().stream().map(key -> ItemStates.wantedKey(key, name)).toList();
      refusal(bytes, wanted, layout).ifPresentOrElse(refusals::add, () -> keys.addAll(each.keys()));
    }
    List<Header.Wanted> element =
        today.cells.stream()
            .filter(cell -> given.test(cell) && !cell.input().axes().isEmpty())
            .limit(1)
            .map(cell -> new Header.Wanted(cell.spellings(), false, true, Place.of(name)))
            .toList();
    boolean byState =
        element.isEmpty() ? keys.isEmpty() : refusal(bytes, element, layout).isEmpty();
    if (byState) {
      return new StateRows(today, given, new ByteArrayInputStream(bytes), name, layout);
    }
    if (keys.isEmpty()) {
      throw refusals.get(0);
    }
    return new ItemStates(
        today, given, List.copyOf(keys), new ByteArrayInputStream(bytes), name, layout);
  }

  /** Why the file has no header with these columns, if it has none. */
  private Optional<BadInputException> refusal(
      byte[] bytes, List<Header.Wanted> wanted, Layout layout) throws IOException {
    try {
      new Table(new ByteArrayInputStream(bytes), name, wanted, layout).close();
      return Optional.empty();
    } catch (BadInputException absent) {
      return Optional.of(absent);
    }
  }
}
