package org.polgrad.core.graph;

import java.text.Normalizer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The names of the elements along one axis of a value.
 *
 * @param keys the columns that name an item, such as product and site
 * @param names for each item, its cells in those columns
 */
public record Items(List<String> keys, List<List<String>> names) {
  /** An axis whose elements go by their positions. */
  public static final Items NONE = new Items(List.of(), List.of());

  public boolean isNamed() {
    return !keys.isEmpty();
  }

  public int size() {
    return names.size();
  }

  /** What stands for an element between brackets. */
  public String label(int position) {
    return isNamed() ? String.join(",", names.get(position)) : Integer.toString(position);
  }

  public List<String> labels() {
    return IntStream.range(0, size()).mapToObj(this::label).toList();
  }

  /** A name without what a spreadsheet or an export may have added to it. */
  public static String plain(String cell) {
    return Normalizer.normalize(cell, Normalizer.Form.NFC)
        .replace('\u00A0', ' ')
        .strip()
        .replaceFirst("^'(?=[=+@-])", "")
        .replaceFirst("^(-?\\d+)\\.0$", "$1");
  }

  /** Where each of its items stands among others; −1 for one that they lack. */
  public int[] positionsIn(Items others) {
    Map<List<String>, Integer> positions = new HashMap<>();
    others.names.forEach(name -> positions.put(name, positions.size()));
    return names.stream().mapToInt(name -> positions.getOrDefault(name, -1)).toArray();
  }

  /** An item that only one of the two has. */
  public Optional<String> unmatched(Items others) {
    return equals(others) ? Optional.empty() : lackedBy(others).or(() -> others.lackedBy(this));
  }

  private Optional<String> lackedBy(Items others) {
    int[] positions = positionsIn(others);
    return IntStream.range(0, size())
        .filter(i -> positions[i] < 0)
        .mapToObj(this::label)
        .findFirst();
  }

  /** 0 unless both name the same items, and more if they do so under the same columns. */
  int likeness(Items others) {
    return !isNamed() || unmatched(others).isPresent() ? 0 : keys.equals(others.keys) ? 2 : 1;
  }
}
