package org.polgrad.core.yaml;

import com.google.gson.JsonPrimitive;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Writes a tree as YAML that reads back to the same tree, with each scalar as it was typed. */
public final class YamlWriter {
  private static final Pattern SAFE =
      Pattern.compile(
          "[\\p{L}\\p{N}_(./]([\\p{L}\\p{N}_"
              + " +*/^@<>=!().-]*[\\p{L}\\p{N}_).])?|-[\\p{N}.][\\p{N}.eE+-]*");

  private YamlWriter() {}

  public static String write(Tree.Mapping root) {
    StringBuilder out = new StringBuilder();
    block(root, "", out);
    return out.toString();
  }

  private static void block(Tree.Mapping mapping, String indent, StringBuilder out) {
    mapping
        .entries()
        .forEach(
            (key, value) -> {
              out.append(indent).append(text(key, false)).append(':');
              if (value instanceof Tree.Mapping inner && !inner.entries().isEmpty()) {
                block(inner, indent + "  ", out.append('\n'));
              } else {
                out.append(' ').append(flow(value)).append('\n');
              }
            });
  }

  /** A value on one line. */
  public static String flow(Tree tree) {
    if (tree instanceof Tree.Scalar scalar) {
      return tree.isNull() ? "null" : text(scalar.text(), scalar.quoted());
    }
    if (tree instanceof Tree.Sequence list) {
      return list.items().stream()
          .map(YamlWriter::flow)
          .collect(Collectors.joining(", ", "[", "]"));
    }
    return ((Tree.Mapping) tree)
        .entries().entrySet().stream()
            .map(entry -> text(entry.getKey(), false) + ": " + flow(entry.getValue()))
            .collect(Collectors.joining(", ", "{", "}"));
  }

  /** JSON's strings are YAML's too. */
  private static String text(String text, boolean quoted) {
    boolean balanced =
        text.chars().filter(c -> c == '(').count() == text.chars().filter(c -> c == ')').count();
    return !quoted && balanced && SAFE.matcher(text).matches()
        ? text
        : new JsonPrimitive(text).toString();
  }
}
