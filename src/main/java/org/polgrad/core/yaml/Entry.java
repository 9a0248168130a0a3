package org.polgrad.core.yaml;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/** A value of the config with its key path, and typed ways to read it. */
public record Entry(Tree tree, String path, String name) {
  private static final Pattern DECIMAL =
      Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d{1,2})?");

  /** A section with no keys. */
  public static Entry empty(Place place) {
    return new Entry(new Tree.Mapping(Map.of(), place), place.key(), "");
  }

  public Place place() {
    return tree.place().withKey(path);
  }

  public BadInputException error(String cause, String fix) {
    return place().error(cause, fix);
  }

  public boolean isMapping() {
    return tree instanceof Tree.Mapping;
  }

  public boolean isList() {
    return tree instanceof Tree.Sequence;
  }

  /** The entries of a mapping, in order. */
  public List<Entry> children() {
    if (tree.isNull()) {
      return List.of();
    }
    if (!(tree instanceof Tree.Mapping mapping)) {
      throw error(
          "expected keys and values, not " + Text.quote(YamlWriter.flow(tree)),
          "Maybe a colon, the space after it, or the indentation is missing.");
    }
    return mapping.entries().entrySet().stream()
        .map(entry -> child(entry.getValue(), entry.getKey()))
        .toList();
  }

  /** This entry, which must hold no other keys than these. */
  public Entry only(Shape.Keys declared) {
    List<String> keys = declared.names();
    for (Entry child : children()) {
      if (!keys.contains(child.name)) {
        throw child.error(
            "the key " + Text.quote(child.name) + " is unknown",
            child.name.contains(":")
                ? "Maybe a space is missing after the colon."
                : Text.suggest(child.name, keys));
      }
    }
    return this;
  }

  /** The entry under a key; an empty one if it is absent. */
  public Entry get(String key) {
    Tree value = tree instanceof Tree.Mapping mapping ? mapping.entries().get(key) : null;
    return child(value == null ? new Tree.Scalar("", false, tree.place()) : value, key);
  }

  public boolean has(String key) {
    return !get(key).tree.isNull();
  }

  public Entry require(String key, String example) {
    if (!has(key)) {
      throw error("'" + key + "' is missing", "Maybe add '" + key + ": " + example + "'.");
    }
    return get(key);
  }

  public <T> @Nullable T optional(String key, Function<Entry, T> reader) {
    return has(key) ? reader.apply(get(key)) : null;
  }

  public <T> T or(String key, Function<Entry, T> reader, T otherwise) {
    return has(key) ? reader.apply(get(key)) : otherwise;
  }

  /** The items of a list; a single value counts as a list of one. */
  public List<Entry> items() {
    if (!(tree instanceof Tree.Sequence list)) {
      return tree.isNull() ? List.of() : List.of(this);
    }
    return IntStream.range(0, list.items().size())
        .mapToObj(i -> new Entry(list.items().get(i), path + "[" + i + "]", name))
        .toList();
  }

  public String text() {
    if (tree.isNull()) {
      throw error("the value is missing", "Maybe add one after the colon.");
    }
    if (!(tree instanceof Tree.Scalar scalar)) {
      throw error(
          "expected one value, not " + Text.quote(YamlWriter.flow(tree)),
          "Maybe put it in quotes, or check the indentation.");
    }
    return scalar.text();
  }

  public Expression expression() {
    if (isList()) {
      return Expression.vector(expressions(), place());
    }
    return Expression.parse(text().replaceFirst("^([+-]?)\\.(inf|Inf|INF)$", "$1inf"), place());
  }

  public List<Expression> expressions() {
    return items().stream().map(Entry::expression).toList();
  }

  public boolean isNumber() {
    return tree instanceof Tree.Scalar scalar
        && DECIMAL.matcher(plainNumber(scalar.text())).matches();
  }

  private static String plainNumber(String text) {
    return text.strip().replace('\u2212', '-').replace("_", "");
  }

  public double number() {
    String text = plainNumber(text());
    if (!isNumber()) {
      throw error(Text.quote(text()) + " is not a number", "Maybe write it like 0.01 or 1e-3.");
    }
    return Double.parseDouble(text);
  }

  public double positive() {
    if (number() <= 0) {
      throw error("the value is " + text(), "It must be above 0.");
    }
    return number();
  }

  public double between(double least, double most) {
    if (number() < least || number() > most) {
      throw error(
          "the value is " + text(),
          "It must be from " + Text.number(least) + " to " + Text.number(most) + ".");
    }
    return number();
  }

  public int integer(int least, int most) {
    double value = number();
    if (value != Math.rint(value) || value < least || value > most) {
      throw error(
          "the value is " + text(),
          "It must be a whole number from " + least + " to " + most + ".");
    }
    return (int) value;
  }

  public long seed() {
    if (!text().strip().matches("-?\\d{1,18}")) {
      throw error(
          Text.quote(text()) + " is not a seed", "It must be a whole number of at most 18 digits.");
    }
    return Long.parseLong(text().strip());
  }

  public boolean flag() {
    return switch (text().toLowerCase(Locale.ROOT)) {
      case "true", "yes" -> true;
      case "false", "no" -> false;
      default ->
          throw error(
              Text.quote(text()) + " is neither true nor false", "Maybe write true or false.");
    };
  }

  public String word(Shape.Words known) {
    String word = text().strip().toLowerCase(Locale.ROOT);
    if (!known.words().contains(word)) {
      throw error(Text.quote(text()) + " is unknown", Text.suggest(word, known.words()));
    }
    return word;
  }

  /** An enum's constant, spelled in lower case with hyphens. */
  public <E extends Enum<E>> E choice(Class<E> type) {
    Shape.Words known = Shape.words(type);
    return type.getEnumConstants()[known.words().indexOf(word(known))];
  }

  /** The constant that a key names, or a usual one. */
  public <E extends Enum<E>> E choice(String key, E usual) {
    return has(key) ? get(key).choice(usual.getDeclaringClass()) : usual;
  }

  public Path file() {
    try {
      return Path.of(text());
    } catch (InvalidPathException error) {
      throw error(Text.quote(text()) + " is not a path", "Maybe remove a stray character.");
    }
  }

  private Entry child(Tree value, String key) {
    return new Entry(value, path.isEmpty() ? key : path + "." + key, key);
  }
}
