package org.polgrad;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.model.policy.FrozenPolicy;

/** A policy's inputs as one array, and the way there from names. */
final class InputLayout {
  private static final Place STATE = Place.of("the state");
  private final List<FrozenPolicy.Cell> cells;
  private final List<String> columns;
  private final boolean[] read;
  private final Set<String> warned = ConcurrentHashMap.newKeySet();

  InputLayout(FrozenPolicy policy) {
    cells = policy.cells();
    List<String> names = new ArrayList<>();
    read = new boolean[cells.size()];
    for (FrozenPolicy.Cell cell : cells) {
      read[names.size()] = cell.read();
      names.add(cell.column());
    }
    columns = List.copyOf(names);
  }

  List<String> columns() {
    return columns;
  }

  static BadInputException wrongLength(String what, long length, List<String> names) {
    return Place.of(what)
        .error(
            "the array has " + length + " elements, not " + names.size(),
            "It holds: " + Text.list(names) + ".");
  }

  /** An array that holds all but the optional inputs gets zeros in their place. */
  double[] completed(double[] state) {
    if (state.length == read.length
        || state.length != cells.stream().filter(cell -> !cell.input().optional()).count()) {
      return state;
    }
    double[] all = new double[read.length];
    for (int i = 0, at = 0; i < all.length; i++) {
      all[i] = cells.get(i).input().optional() ? absent(cells.get(i)) : state[at++];
    }
    return all;
  }

  private double absent(FrozenPolicy.Cell cell) {
    if (warned.add(cell.input().name())) {
      System.getLogger(Policy.class.getName())
          .log(System.Logger.Level.WARNING, cell.input().absence());
    }
    return 0;
  }

  void verify(double[] state) {
    if (state.length != read.length) {
      throw wrongLength(STATE.file(), state.length, columns);
    }
    for (int i = 0; i < read.length; i++) {
      if (read[i] && !Double.isFinite(state[i])) {
        throw STATE.error("'" + columns.get(i) + "' is " + state[i], "It must be a finite number.");
      }
    }
  }

  double[] arrange(Map<String, ?> named) {
    double[] state = new double[read.length];
    for (int i = 0; i < state.length; i++) {
      state[i] = read[i] ? find(cells.get(i), named) : 0;
    }
    return state;
  }

  private double find(FrozenPolicy.Cell cell, Map<String, ?> named) {
    for (String spelling : cell.spellings()) {
      if (named.get(spelling) instanceof Number number) {
        return number.doubleValue();
      }
    }
    String name = cell.input().name();
    Object whole = named.get(name);
    if (whole == null
        && cell.input().optional()
        && cell.spellings().stream().noneMatch(named::containsKey)) {
      return absent(cell);
    }
    if (whole == null) {
      throw STATE.error(
          "'" + cell.column() + "' is missing",
          "It has: " + Text.list(new TreeSet<>(named.keySet())) + ".");
    }
    int size = cell.input().node().size();
    int columns = cell.input().columns();
    Object element = item(whole, cell.element(), size);
    if (columns > 0 && !(element instanceof Number)) {
      element =
          item(
              item(whole, cell.element() / columns, size / columns),
              cell.element() % columns,
              columns);
    }
    if (element instanceof Number number) {
      return number.doubleValue();
    }
    if (size == 1) {
      throw STATE.error("'" + name + "' is not a number", "");
    }
    throw STATE.error(
        "'" + name + "' is not an array or a list of " + size + " numbers",
        "It runs from " + cell.input().column(0) + " to " + cell.input().column(size - 1) + ".");
  }

  /** An item of a list or an array of this length; null for anything else. */
  private static @Nullable Object item(@Nullable Object whole, int index, int length) {
    if (whole instanceof List<?> list) {
      return list.size() == length ? list.get(index) : null;
    }
    boolean fits =
        whole != null
            && whole.getClass().isArray()
            && java.lang.reflect.Array.getLength(whole) == length;
    return fits ? java.lang.reflect.Array.get(whole, index) : null;
  }
}
