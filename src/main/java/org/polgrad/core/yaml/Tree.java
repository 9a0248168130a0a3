package org.polgrad.core.yaml;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;

/** A YAML value that remembers the file and the line that it came from. Immutable. */
public sealed interface Tree {
  Place place();

  /** A quoted scalar is always text. */
  record Scalar(String text, boolean quoted, Place place) implements Tree {}

  record Sequence(List<Tree> items, Place place) implements Tree {}

  record Mapping(Map<String, Tree> entries, Place place) implements Tree {
    /** A copy with one entry set or, for null, removed. */
    public Mapping with(String key, @Nullable Tree value) {
      Map<String, Tree> changed = new LinkedHashMap<>(entries);
      if (value == null) {
        changed.remove(key);
      } else {
        changed.put(key, value);
      }
      return new Mapping(changed, place);
    }
  }

  default boolean isNull() {
    return this instanceof Scalar scalar
        && !scalar.quoted()
        && Set.of("", "~", "null", "Null", "NULL").contains(scalar.text());
  }
}
