package org.polgrad.core.lang;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.distribution.ParameterRule;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;

/** The names that an expression may use. */
public interface Scope {
  /** The value of a name, or null when there is none. */
  @Nullable Value lookup(String name, Source user);

  /** All names, to suggest from. */
  Collection<String> names();

  /** What the expressions of this scope count against. */
  default GraphBudget budget() {
    return new GraphBudget();
  }

  /** The mean of each draw that its expressions have made, inner draws first. */
  default Map<Node, Node> means() {
    return new LinkedHashMap<>();
  }

  /** For each of those draws, what its parameters that vary must be. */
  default Map<Node, List<ParameterRule>> parameterRules() {
    return new LinkedHashMap<>();
  }

  /** A table's column, such as items.site, as groups of its rows. */
  default Optional<Grouping> grouping(String name, Source user) {
    return Optional.empty();
  }

  /** The names of the exogenous draws. */
  default List<String> draws() {
    return List.of();
  }

  /** This scope with more names in front. */
  default Scope with(Map<String, Value> more) {
    Scope outer = this;
    return new Scope() {
      @Override
      public @Nullable Value lookup(String name, Source user) {
        return more.containsKey(name) ? more.get(name) : outer.lookup(name, user);
      }

      @Override
      public GraphBudget budget() {
        return outer.budget();
      }

      @Override
      public Optional<Grouping> grouping(String name, Source user) {
        return outer.grouping(name, user);
      }

      @Override
      public Collection<String> names() {
        return Stream.concat(more.keySet().stream(), outer.names().stream()).toList();
      }
    };
  }
}
