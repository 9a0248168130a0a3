package org.polgrad.model.problem;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.constant;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.distribution.ParameterRule;
import org.polgrad.core.graph.Items;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;
import org.polgrad.core.lang.Compiler;
import org.polgrad.core.lang.GraphBudget;
import org.polgrad.core.lang.Grouping;
import org.polgrad.core.lang.Scope;
import org.polgrad.core.lang.Syntax;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/** The names of a problem. A definition compiles on first use, so a bound may use a {@code let}. */
final class Names implements Scope {
  private static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_]*");
  private static final int MAX_CHAIN = 30;

  private final Map<String, Place> places = new LinkedHashMap<>();
  private final Map<String, Supplier<Value>> definitions = new HashMap<>();
  private final Map<String, Value> values = new HashMap<>();
  private final Set<String> compiling = new LinkedHashSet<>();
  private final Set<String> withdrawn = new HashSet<>();

  private final Map<Node, Node> means = new LinkedHashMap<>();
  private final Map<Node, List<ParameterRule>> parameterRules = new LinkedHashMap<>();
  private final List<String> draws = new ArrayList<>();
  private final Map<String, ItemTable> tables = new HashMap<>();
  private final GraphBudget budget = new GraphBudget();

  Names(Node time) {
    values.put("t", Value.scalar(time));
  }

  void define(String name, Place place, Supplier<Value> definition) {
    if (!NAME.matcher(name).matches()) {
      throw place.error(
          Text.quote(name) + " cannot be a name",
          "Maybe use only letters, digits and '_', with no digit first.");
    }
    if (Compiler.isReserved(name)) {
      throw place.error(
          "the language keeps the name '" + name + "' for itself", "Maybe rename it.");
    }
    Place earlier = places.putIfAbsent(name, place);
    if (earlier != null) {
      throw place.error(
          "'" + name + "' is already defined at " + earlier, "Maybe rename one of the two.");
    }
    definitions.put(name, definition);
  }

  /** A table's name stands for the number of its rows. */
  void define(ItemTable table) {
    define(table.name(), table.place(), () -> Value.scalar(constant(table.rows().size())));
    tables.put(table.name(), table);
    Source own = new Source(table.place(), table.name());
    for (String column : table.numericColumns()) {
      places.put(table.name() + "." + column, table.place());
      definitions.put(table.name() + "." + column, () -> table.column(column, own));
    }
  }

  /** No longer lists a name that cannot be read. An expression that tries still gets its error. */
  void withdraw(String name) {
    withdrawn.add(name);
  }

  /** The items that a size stands for, if it is a table's name or one of its columns. */
  Items items(Syntax size, Source user) {
    String name = size instanceof Syntax.Name named ? named.name() : "";
    ItemTable table = tables.get(name);
    return table != null
        ? table.items()
        : grouping(name, user).map(Grouping::groups).orElse(Items.NONE);
  }

  @Override
  public Optional<Grouping> grouping(String name, Source user) {
    return tableOf(name).map(table -> table.grouping(name.substring(name.indexOf('.') + 1), user));
  }

  private Optional<ItemTable> tableOf(String column) {
    return Optional.ofNullable(tables.get(column.substring(0, Math.max(0, column.indexOf('.')))));
  }

  /** The value of a defined name. */
  Value get(String name) {
    Value value = values.get(name);
    if (value == null) {
      Place place = requireNonNull(places.get(name));
      if (!compiling.add(name)) {
        throw place.error(
            Text.format(
                "'%s' is defined by itself (%s -> %s)", name, String.join(" -> ", compiling), name),
            "Maybe make it a state, with its new value under 'next'.");
      }
      if (compiling.size() > MAX_CHAIN) {
        throw place.error(
            "more than " + MAX_CHAIN + " names are used ahead of their definitions",
            "Maybe define each name before its use.");
      }
      try {
        value = requireNonNull(definitions.get(name)).get();
      } finally {
        compiling.remove(name);
      }
      values.put(name, value);
    }
    return value;
  }

  @Override
  public @Nullable Value lookup(String name, Source user) {

    return definitions.containsKey(name)
        ? get(name)
        : tableOf(name)
            .map(table -> table.column(name.substring(name.indexOf('.') + 1), user))
            .orElse(values.get(name));
  }

  @Override
  public Map<Node, Node> means() {
    return means;
  }

  @Override
  public GraphBudget budget() {
    return budget;
  }

  @Override
  public Collection<String> names() {
    return Stream.concat(places.keySet().stream(), Stream.of("t"))
        .filter(name -> !withdrawn.contains(name))
        .toList();
  }

  @Override
  public Map<Node, List<ParameterRule>> parameterRules() {
    return parameterRules;
  }

  @Override
  public List<String> draws() {
    return draws;
  }
}
