package org.polgrad.app.act;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.table.Table;
import org.polgrad.table.sniff.Header;
import org.polgrad.table.sniff.Layout;

/** A row for each state, with a column for each element. Rows are read as they arrive. */
final class StateRows implements StateLayout {
  private final Today today;
  private final String name;
  private final Table table;
  private final int[] required;
  private final List<String> keys;

  /** The cells that may be left out, and the wanted column of each constant among them. */
  private final int[] optional;

  private final Map<Integer, Integer> constants = new HashMap<>();
  private final FixedColumns fixed;
  private List<String> series = List.of();

  /** Takes which cells the file must or may hold. */
  StateRows(
      Today today, Predicate<FrozenPolicy.Cell> given, InputStream in, String name, Layout layout)
      throws IOException {
    this.today = today;
    this.name = name;
    List<FrozenPolicy.Cell> cells = today.cells;
    int[] all = IntStream.range(0, cells.size()).filter(i -> given.test(cells.get(i))).toArray();
    required = Arrays.stream(all).filter(i -> !cells.get(i).input().mayBeLeftOut()).toArray();
    optional = Arrays.stream(all).filter(i -> cells.get(i).input().optional()).toArray();
    keys = today.history == null ? List.of() : today.history.keyHeaders();
    List<Header.Wanted> wanted = new ArrayList<>();
    for (int i : required) {
      wanted.add(new Header.Wanted(cells.get(i).spellings(), false, true, Place.of(name)));
    }
    keys.forEach(key -> wanted.add(new Header.Wanted(List.of(key), true, false, Place.of(name))));
    table = new Table(in, name, wanted, layout);
    for (int i : all) {
      String column = cells.get(i).column();
      if (cells.get(i).input().range() != null
          && table.unclaimed().stream().anyMatch(column::equalsIgnoreCase)) {
        table.alsoWant(List.of(column)).ifPresent(found -> constants.put(i, found));
      }
    }
    fixed = new FixedColumns(table, today.file.conditions());
  }

  @Override
  public @Nullable Situation next() throws IOException {
    if (!table.next()) {
      return null;
    }
    Place place = new Place(name, table.line(), "");
    double[] state = today.blank();
    for (int i = 0; i < required.length; i++) {
      state[required[i]] = table.required(i, "The policy needs it; maybe fill it in.");
    }
    for (int i : optional) {
      state[i] = timeOrCalendar(today.cells.get(i), place);
    }
    for (Map.Entry<Integer, Integer> constant : constants.entrySet()) {
      state[constant.getKey()] = table.number(constant.getValue());
    }
    fixed.check();
    series =
        IntStream.range(0, keys.size()).mapToObj(i -> table.text(required.length + i)).toList();
    String time = today.history == null ? null : table.textUnder(today.history.timeHeaders());
    return new Situation(state, series, time, place);
  }

  /** These are whole numbers, so either decimal mark reads them. */
  private double timeOrCalendar(FrozenPolicy.Cell cell, Place place) {
    String text = table.textUnder(cell.spellings());
    if (text != null && !text.strip().matches("-?\\d+([.,]0{1,2})?")) {
      throw place.error(
          "'" + cell.input().name() + "' is " + Text.quote(text),
          "It must be a whole number, with no mark between its thousands.");
    }
    return text == null ? Double.NaN : Double.parseDouble(text.strip().replace(',', '.'));
  }

  @Override
  public List<String> header() {
    return Stream.concat(keys.stream(), today.file.policy().outputColumns().stream()).toList();
  }

  @Override
  public List<List<String>> answer(List<String> decisions) {
    return List.of(Stream.concat(series.stream(), decisions.stream()).toList());
  }

  @Override
  public List<String> notes() {
    return table.notes();
  }

  @Override
  public void close() throws IOException {
    table.close();
  }
}
