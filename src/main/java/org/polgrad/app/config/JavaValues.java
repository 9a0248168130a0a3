package org.polgrad.app.config;

import com.google.gson.JsonPrimitive;
import java.util.Collection;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Text;

/** Turns Java's maps, lists, arrays, numbers and text into YAML. */
public final class JavaValues {
  private JavaValues() {}

  public static String yaml(@Nullable Object value) {
    if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .map(entry -> yaml(String.valueOf(entry.getKey())) + ": " + yaml(entry.getValue()))
          .collect(Collectors.joining(", ", "{", "}"));
    }
    if (value instanceof Collection<?> items) {
      return items.stream().map(JavaValues::yaml).collect(Collectors.joining(", ", "[", "]"));
    }
    if (value != null && value.getClass().isArray()) {
      return yaml(
          IntStream.range(0, java.lang.reflect.Array.getLength(value))
              .mapToObj(i -> java.lang.reflect.Array.get(value, i))
              .toList());
    }
    if (value instanceof Double || value instanceof Float) {
      return Text.exact(((Number) value).doubleValue()).replace("Infinity", "inf");
    }
    return value == null || value instanceof Number || value instanceof Boolean
        ? String.valueOf(value)
        : new JsonPrimitive(value.toString()).toString();
  }
}
