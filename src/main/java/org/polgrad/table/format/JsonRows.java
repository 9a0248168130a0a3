package org.polgrad.table.format;

import static java.util.Objects.requireNonNull;

import com.google.gson.Strictness;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import com.google.gson.stream.MalformedJsonException;
import java.io.EOFException;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.TextBytes;
import org.polgrad.table.sniff.DecimalMark;
import org.polgrad.table.sniff.Header;
import org.polgrad.table.sniff.Layout;
import org.polgrad.table.sniff.Row;
import org.polgrad.table.sniff.RowSource;

/**
 * The records of a JSON file, streamed: a list of objects at any depth, an object on each line, or
 * an object with a list for each column. The fields of an inner object go by names such as
 * price.net. A row's line is its number.
 */
final class JsonRows implements RowSource {
  /** A field that none of so many records has is taken to be absent. */
  private static final int SAMPLE = 1000;

  private static final int MOST_DEPTH = 20;
  private static final Pattern START = Pattern.compile("(?s)\\s*(\\{\\s*\"|\\[\\s*[{\\[]).*");

  /** A cell's text, and its value if JSON holds it as a number. */
  private record Cell(String text, double number) {
    static final Cell ABSENT = new Cell("NA", Double.NaN);
  }

  private final JsonReader json;
  private final String file;
  private final List<Header.Wanted> wanted;
  private final Deque<Map<String, Cell>> sampled = new ArrayDeque<>();
  private final Header header;
  private Header best;

  /** Whether further records follow where the reader stands. */
  private boolean streaming;

  private int line;

  JsonRows(Reader text, String file, List<Header.Wanted> wanted, Layout layout) throws IOException {
    this.file = file;
    this.wanted = wanted;
    best = Header.match(List.of(), wanted, 1);
    json = new JsonReader(text);
    // Python writes NaN, and a log has an object on each line.
    json.setStrictness(Strictness.LENIENT);
    try {
      if (!(json.peek() == JsonToken.BEGIN_ARRAY ? findInList(0, new ArrayList<>()) : findInLines())
          && best.cells().isEmpty()) {
        throw Place.of(file)
            .error(
                "the JSON holds no list of records",
                "It needs the form [{\"time\": ..., \"price\": ...}, ...].");
      }
    } catch (MalformedJsonException | EOFException | IllegalStateException error) {
      throw refusal(error);
    }
    header = best;
    header.verify(wanted, file, layout);
  }

  /** Looks at no more characters than it must, and leaves them to be read. */
  static boolean startsJson(TextBytes text) throws IOException {
    text.mark(SAMPLE);
    StringBuilder start = new StringBuilder();
    for (int signs = 0, next = 0; next >= 0 && signs < 2 && start.length() < SAMPLE - 1; ) {
      next = text.read();
      start.append((char) next);
      signs += Character.isWhitespace(next) ? 0 : 1;
    }
    text.reset();
    return START.matcher(start).matches();
  }

  private boolean findInLines() throws IOException {
    Map<String, Cell> first = new LinkedHashMap<>();
    return findInObject("", first, 0) || findInRecords(first);
  }

  /** Collects an object's plain fields, and stops at the first list in it that has the columns. */
  private boolean findInObject(String prefix, Map<String, Cell> fields, int depth)
      throws IOException {
    Map<String, List<Cell>> columns = new LinkedHashMap<>();
    json.beginObject();
    while (json.hasNext()) {
      String name = json.nextName();
      JsonToken kind = json.peek();
      if (kind != JsonToken.BEGIN_ARRAY && kind != JsonToken.BEGIN_OBJECT) {
        fields.put(prefix + name, cell());
      } else if (depth >= MOST_DEPTH) {
        json.skipValue();
      } else if (kind == JsonToken.BEGIN_OBJECT
          ? findInObject(prefix + name + ".", fields, depth + 1)
          : findInList(depth + 1, columns.computeIfAbsent(name, absent -> new ArrayList<>()))) {
        return true;
      }
    }
    json.endObject();
    columns.values().removeIf(List::isEmpty);
    return !columns.isEmpty() && offer(columns.keySet()) && takeColumns(columns);
  }

  /** Collects a list's plain values, or stops in it if its records have the columns. */
  private boolean findInList(int depth, List<Cell> values) throws IOException {
    json.beginArray();
    if (json.peek() == JsonToken.BEGIN_OBJECT && findInRecords(record())) {
      return true;
    }
    while (json.hasNext()) {
      JsonToken kind = json.peek();
      if (kind == JsonToken.BEGIN_ARRAY || kind == JsonToken.BEGIN_OBJECT || depth == 0) {
        json.skipValue();
      } else {
        values.add(cell());
      }
    }
    json.endArray();
    return false;
  }

  /** Reads on from a first record until the wanted fields have all been met. */
  private boolean findInRecords(Map<String, Cell> first) throws IOException {
    Set<String> names = new LinkedHashSet<>(first.keySet());
    sampled.add(first);
    while (!offer(names)) {
      if (sampled.size() >= SAMPLE || json.peek() != JsonToken.BEGIN_OBJECT) {
        sampled.clear();
        return false;
      }
      sampled.add(record());
      names.addAll(sampled.getLast().keySet());
    }
    streaming = true;
    return true;
  }

  private boolean takeColumns(Map<String, List<Cell>> columns) {
    IntSummaryStatistics lengths =
        Arrays.stream(best.positions())
            .filter(position -> position >= 0)
            .map(position -> requireNonNull(columns.get(best.cells().get(position))).size())
            .summaryStatistics();
    if (lengths.getMin() < lengths.getMax()) {
      throw Place.of(file)
          .error("the lists of its columns differ in length", "Maybe fetch it again.");
    }
    for (int row = 0; row < lengths.getMax(); row++) {
      Map<String, Cell> fields = new HashMap<>();
      for (Map.Entry<String, List<Cell>> column : columns.entrySet()) {
        List<Cell> cells = column.getValue();
        fields.put(column.getKey(), row < cells.size() ? cells.get(row) : Cell.ABSENT);
      }
      sampled.add(fields);
    }
    return true;
  }

  /** Whether these names hold the wanted ones. The nearest miss is kept for the message. */
  private boolean offer(Set<String> names) {
    Header found = Header.match(List.copyOf(names), wanted, 1, true);
    if (found.isComplete() || found.found() > best.found() || best.cells().isEmpty()) {
      best = found;
    }
    return found.isComplete();
  }

  private Map<String, Cell> record() throws IOException {
    Map<String, Cell> fields = new LinkedHashMap<>();
    flatten("", fields, 0);
    return fields;
  }

  private void flatten(String prefix, Map<String, Cell> fields, int depth) throws IOException {
    json.beginObject();
    while (json.hasNext()) {
      String name = prefix.concat(json.nextName());
      if (json.peek() == JsonToken.BEGIN_OBJECT && depth < MOST_DEPTH) {
        flatten(name + ".", fields, depth + 1);
      } else if (json.peek() == JsonToken.BEGIN_OBJECT || json.peek() == JsonToken.BEGIN_ARRAY) {
        json.skipValue();
      } else {
        fields.put(name, cell());
      }
    }
    json.endObject();
  }

  private Cell cell() throws IOException {
    JsonToken kind = json.peek();
    if (kind == JsonToken.NULL) {
      json.nextNull();
      return Cell.ABSENT;
    }
    String text =
        kind == JsonToken.BOOLEAN ? String.valueOf(json.nextBoolean()) : json.nextString();
    return new Cell(text, kind == JsonToken.NUMBER ? DecimalMark.POINT.parse(text) : Double.NaN);
  }

  @Override
  public @Nullable Row next() throws IOException {
    Map<String, Cell> fields;
    try {
      streaming = streaming && (!sampled.isEmpty() || json.hasNext() || endList());
      if (sampled.isEmpty() && !streaming) {
        return null;
      }
      fields = sampled.isEmpty() ? record() : sampled.removeFirst();
    } catch (MalformedJsonException | EOFException | IllegalStateException error) {
      throw refusal(error);
    }
    List<Cell> cells =
        header.cells().stream().map(name -> fields.getOrDefault(name, Cell.ABSENT)).toList();
    return new Row(
        cells.stream().map(Cell::text).toList(),
        ++line,
        cells.stream().mapToDouble(Cell::number).toArray());
  }

  /** Pages that were saved one after another would otherwise be read only up to the first. */
  private boolean endList() throws IOException {
    for (JsonToken next = json.peek(); next != JsonToken.END_DOCUMENT; next = json.peek()) {
      if (json.getPath().equals("$")) {
        throw Place.of(file)
            .error(
                "a second JSON document follows the first",
                "Maybe join their records in one list.");
      }
      switch (next) {
        case END_ARRAY -> json.endArray();
        case END_OBJECT -> json.endObject();
        default -> json.skipValue();
      }
    }
    return false;
  }

  private BadInputException refusal(Exception error) {
    Matcher at = Pattern.compile("line (\\d+)").matcher(String.valueOf(error.getMessage()));
    return new Place(file, at.find() ? Integer.parseInt(at.group(1)) : 0, "")
        .error(
            "the JSON is broken here, or holds something else than a record",
            "Maybe it was cut short.");
  }

  @Override
  public Header header() {
    return header;
  }

  @Override
  public String form() {
    return "JSON records";
  }

  @Override
  public DecimalMark impliedMark() {
    return DecimalMark.POINT;
  }

  @Override
  public void close() throws IOException {
    json.close();
  }
}
