package org.polgrad.config;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.expr.Expression;
import org.polgrad.problem.ProblemSpec;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Place;
import org.polgrad.support.Text;

/** A value of the config with its key path, and typed ways to read it. */
record Entry(Tree tree, String path, String name) {
  Place place() {
    return tree.place().withKey(path);
  }

  BadInputException error(String cause, String fix) {
    return new BadInputException(place(), cause, fix);
  }

  boolean isMapping() {
    return tree instanceof Tree.Mapping;
  }

  boolean isList() {
    return tree instanceof Tree.Sequence;
  }

  /** The entries of a mapping, in order. */
  List<Entry> children() {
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

  /** This entry, which must hold no other keys. */
  Entry only(String... keys) {
    for (Entry child : children()) {
      if (!List.of(keys).contains(child.name)) {
        throw child.error(
            "the key " + Text.quote(child.name) + " is unknown",
            child.name.contains(":")
                ? "Maybe a space is missing after the colon."
                : Text.suggest(child.name, List.of(keys)));
      }
    }
    return this;
  }

  /** The entry under a key; an empty one if it is absent. */
  Entry get(String key) {
    Tree value = tree instanceof Tree.Mapping mapping ? mapping.entries().get(key) : null;
    return child(value == null ? new Tree.Scalar("", false, tree.place()) : value, key);
  }

  boolean has(String key) {
    return !get(key).tree.isNull();
  }

  Entry require(String key, String example) {
    if (!has(key)) {
      throw error("'" + key + "' is missing", "Maybe add '" + key + ": " + example + "'.");
    }
    return get(key);
  }

  <T> @Nullable T optional(String key, Function<Entry, T> reader) {
    return has(key) ? reader.apply(get(key)) : null;
  }

  <T> T or(String key, Function<Entry, T> reader, T otherwise) {
    return has(key) ? reader.apply(get(key)) : otherwise;
  }

  /** The items of a list; a single value counts as a list of one. */
  List<Entry> items() {
    if (!(tree instanceof Tree.Sequence list)) {
      return tree.isNull() ? List.of() : List.of(this);
    }
    return IntStream.range(0, list.items().size())
        .mapToObj(i -> new Entry(list.items().get(i), path + "[" + i + "]", name))
        .toList();
  }

  String text() {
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

  Expression expression() {
    if (isList()) {
      return Expression.vector(expressions(), place());
    }
    return Expression.parse(text().replaceFirst("^([+-]?)\\.(inf|Inf|INF)$", "$1inf"), place());
  }

  List<Expression> expressions() {
    return items().stream().map(Entry::expression).toList();
  }

  /** The mapping's entries as named expressions. */
  List<ProblemSpec.Definition> definitions() {
    return children().stream()
        .map(child -> new ProblemSpec.Definition(child.name, child.place(), child.expression()))
        .toList();
  }

  double number() {
    String text = text().strip().replace('\u2212', '-').replace("_", "");
    if (!text.matches("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d{1,2})?")) {
      throw error(Text.quote(text()) + " is not a number", "Maybe write it like 0.01 or 1e-3.");
    }
    return Double.parseDouble(text);
  }

  double positive() {
    if (number() <= 0) {
      throw error("the value is " + text(), "It must be above 0.");
    }
    return number();
  }

  double between(double least, double most) {
    if (number() < least || number() > most) {
      throw error(
          "the value is " + text(),
          "It must be from " + Text.number(least) + " to " + Text.number(most) + ".");
    }
    return number();
  }

  int integer(int least, int most) {
    double value = number();
    if (value != Math.rint(value) || value < least || value > most) {
      throw error(
          "the value is " + text(),
          "It must be a whole number from " + least + " to " + most + ".");
    }
    return (int) value;
  }

  long seed() {
    if (!text().strip().matches("-?\\d{1,18}")) {
      throw error(
          Text.quote(text()) + " is not a seed", "It must be a whole number of at most 18 digits.");
    }
    return Long.parseLong(text().strip());
  }

  boolean flag() {
    return switch (text().toLowerCase(Locale.ROOT)) {
      case "true", "yes" -> true;
      case "false", "no" -> false;
      default ->
          throw error(
              Text.quote(text()) + " is neither true nor false", "Maybe write true or false.");
    };
  }

  String word(String... known) {
    String word = text().strip().toLowerCase(Locale.ROOT);
    if (!List.of(known).contains(word)) {
      throw error(Text.quote(text()) + " is unknown", Text.suggest(word, List.of(known)));
    }
    return word;
  }

  /** An enum's constant, spelled in lower case with hyphens. */
  <E extends Enum<E>> E choice(Class<E> type) {
    List<E> constants = List.of(type.getEnumConstants());
    List<String> words = constants.stream().map(Text::word).toList();
    return constants.get(words.indexOf(word(words.toArray(new String[0]))));
  }

  Path file() {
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
