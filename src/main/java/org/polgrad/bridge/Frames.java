package org.polgrad.bridge;

import static java.util.Objects.requireNonNull;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.nio.LongBuffer;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.AbstractList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.polgrad.app.compare.Result;
import org.polgrad.core.support.Frame;

/**
 * A frame in a message. Each column is a block: of doubles, of 32-bit positions among its labels,
 * or of 64-bit microseconds on the local clock, with a block of its offsets from UTC if it has a
 * zone.
 */
final class Frames {
  /** How NumPy marks a missing time. */
  private static final long NO_TIME = Long.MIN_VALUE;

  private static final long DAY = 86_400_000_000L;

  private Frames() {}

  static Frame decode(JsonElement json, Message message) {
    JsonObject frame = json.getAsJsonObject();
    int rows = frame.get("rows").getAsInt();
    return new Frame(
        rows,
        frame.getAsJsonArray("columns").asList().stream()
            .map(each -> column(each.getAsJsonObject(), rows, message))
            .toList());
  }

  private static Frame.Column column(JsonObject column, int rows, Message message) {
    String name = column.get("name").getAsString();
    if (column.has("numbers")) {
      return new Frame.Numbers(name, message.numbers(column.get("numbers")));
    }
    if (column.has("labels")) {
      List<String> labels =
          column.getAsJsonArray("labels").asList().stream().map(JsonElement::getAsString).toList();
      IntBuffer codes = Message.view(message.block(column.get("codes"))).asIntBuffer();
      return texts(name, rows, row -> codes.get(row) < 0 ? "" : labels.get(codes.get(row)));
    }
    LongBuffer times = Message.view(message.block(column.get("times"))).asLongBuffer();
    IntBuffer offsets =
        column.has("offsets")
            ? Message.view(message.block(column.get("offsets"))).asIntBuffer()
            : null;
    boolean dates =
        offsets == null
            && IntStream.range(0, rows)
                .mapToLong(times::get)
                .allMatch(time -> time == NO_TIME || time % DAY == 0);
    return texts(
        name,
        rows,
        row -> {
          if (times.get(row) == NO_TIME) {
            return "";
          }
          LocalDateTime local =
              LocalDate.EPOCH.atStartOfDay().plus(times.get(row), ChronoUnit.MICROS);
          return dates
              ? local.toLocalDate().toString()
              : local
                  + (offsets == null ? "" : ZoneOffset.ofTotalSeconds(offsets.get(row)).getId());
        });
  }

  /** Each text is made when it is read, as millions of them would fill the memory. */
  private static Frame.Texts texts(String name, int rows, IntFunction<String> text) {
    return new Frame.Texts(
        name,
        new AbstractList<>() {
          @Override
          public String get(int row) {
            return text.apply(row);
          }

          @Override
          public int size() {
            return rows;
          }
        });
  }

  static JsonObject encode(Frame frame, Message message) {
    JsonArray columns = new JsonArray();
    for (Frame.Column each : frame.columns()) {
      JsonObject column = new JsonObject();
      column.addProperty("name", each.name());
      if (each instanceof Frame.Numbers numbers) {
        column.add("numbers", message.attach(numbers.values()));
      } else {
        Map<String, Integer> labels = new LinkedHashMap<>();
        byte[] bytes = new byte[Integer.BYTES * frame.rows()];
        ByteBuffer codes = Message.view(bytes);
        for (String text : ((Frame.Texts) each).values()) {
          labels.putIfAbsent(text, labels.size());
          codes.putInt(requireNonNull(labels.get(text)));
        }
        column.add("labels", Result.strings(List.copyOf(labels.keySet())));
        column.add("codes", message.attach(bytes));
      }
      columns.add(column);
    }
    JsonObject json = new JsonObject();
    json.addProperty("rows", frame.rows());
    json.add("columns", columns);
    return json;
  }
}
