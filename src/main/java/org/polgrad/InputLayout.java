package org.polgrad;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.model.checkpoint.Conditions;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.problem.ConstantRange;

/** A policy's inputs as one array, and the way there from names. */
final class InputLayout {
  private static final Place STATE = Place.of("the state");
  private static final List<Predicate<FrozenPolicy.Input>> LEFT_OUT =
      List.of(input -> input.range() != null, FrozenPolicy.Input::mayBeLeftOut);

  private final List<FrozenPolicy.Cell> cells;
  private final List<String> columns;
  private final boolean[] read;
  private final Set<String> warned = ConcurrentHashMap.newKeySet();

  private final Conditions conditions;

  InputLayout(FrozenPolicy policy, Conditions conditions) {
    this.conditions = conditions;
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

  /** An array may leave out the constants, or those and the optional inputs. */
  double[] completed(double[] state) {
    if (state.length == read.length) {
      return state;
    }
    for (Predicate<FrozenPolicy.Input> absent : LEFT_OUT) {
      if (state.length
          == cells.stream().map(FrozenPolicy.Cell::input).filter(absent.negate()).count()) {
        double[] all = new double[read.length];
        for (int i = 0, at = 0; i < all.length; i++) {
          all[i] = absent.test(cells.get(i).input()) ? absent(cells.get(i)) : state[at++];
        }
        return all;
      }
    }
    return state;
  }

  List<String> unusual(double[] given) {
    double[] state = completed(given);
    verify(state);
    return conditions.unusual(cells, state);
  }

  private double absent(FrozenPolicy.Cell cell) {
    ConstantRange range = cell.input().range();
    if (range != null) {
      return range.value();
    }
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
    for (String constant : conditions.constants().keySet()) {
      if (named.get(constant) instanceof Number given) {
        conditions.requireUnchanged(constant, given.doubleValue(), STATE);
      }
    }
    double[] state = new double[read.length];
    for (int i = 0; i < state.length; i++) {
      state[i] = read[i] || cells.get(i).input().range() != null ? find(cells.get(i), named) : 0;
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
        && cell.input().mayBeLeftOut()
        && cell.spellings().stream().noneMatch(named::containsKey)) {
      return absent(cell);
    }
    if (whole == null) {
      throw STATE.error(
          "'" + cell.column() + "' is missing",
          "It has: " + Text.list(new TreeSet<>(named.keySet())) + ".");
    }
    if (whole instanceof Map<?, ?> items && !cell.input().axes().isEmpty()) {
      return byItem(cell, items);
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

  private static double byItem(FrozenPolicy.Cell cell, Map<?, ?> items) {
    Value value = cell.input().value();
    if (items.size() <= value.size()
        && items.get(value.label(cell.element())) instanceof Number number) {
      return number.doubleValue();
    }
    List<String> known = IntStream.range(0, value.size()).mapToObj(value::label).toList();
    for (Object item : items.keySet()) {
      if (!known.contains(String.valueOf(item))) {
        throw STATE.error(
            "'" + cell.input().name() + "' has no item " + Text.quote(String.valueOf(item)),
            Text.suggest(String.valueOf(item), known));
      }
    }
    throw STATE.error("'" + cell.column() + "' is missing, or is not a number", "");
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
