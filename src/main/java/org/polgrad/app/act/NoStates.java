package org.polgrad.app.act;

import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.model.policy.FrozenPolicy;

/** No file at all: one state for each series of the history, or one alone if there is none. */
final class NoStates implements StateLayout {
  private final Today today;
  private final Iterator<List<String>> remaining;
  private List<String> series = List.of();

  /** Refuses a policy that needs a state. */
  NoStates(Today today, Predicate<FrozenPolicy.Cell> given) {
    this.today = today;
    List<String> needed =
        today.cells.stream()
            .filter(given)
            .filter(cell -> cell.input().range() == null)
            .limit(8)
            .map(FrozenPolicy.Cell::column)
            .toList();
    if (!needed.isEmpty()) {
      throw Place.of("--states")
          .error(
              today.history == null
                  ? "there is nothing to decide from"
                  : "the policy needs " + Text.list(needed),
              today.history == null
                  ? "Maybe give --states FILE, or a history with --data FILE."
                  : "Maybe give a table of them with --states FILE.");
    }
    remaining = (today.history == null ? List.of(series) : today.history.keys()).iterator();
  }

  @Override
  public @Nullable Situation next() {
    if (!remaining.hasNext()) {
      return null;
    }
    series = remaining.next();
    return new Situation(
        today.blank(), series, null, Place.of(today.history == null ? "--set" : "--data"));
  }

  @Override
  public List<String> header() {
    List<String> keys = today.history == null ? List.of() : today.history.keyHeaders();
    return Stream.concat(keys.stream(), today.file.policy().outputColumns().stream()).toList();
  }

  @Override
  public List<List<String>> answer(List<String> decisions) {
    return List.of(Stream.concat(series.stream(), decisions.stream()).toList());
  }

  @Override
  public List<String> notes() {
    return List.of();
  }

  @Override
  public void close() {}
}
