package org.polgrad.model.policy;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Placed;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;

/**
 * A config's {@code policy} section, or the policy of a {@code formula} baseline.
 *
 * @param stated the keys that the config sets
 * @param derived whether the default features include the problem's own known quantities
 */
public record PolicySpec(
    Place place,
    Registry.Type<Form> type,
    Form form,
    List<Integer> hidden,
    Activation activation,
    @Nullable List<Expression> features,
    Feasibility feasibility,
    double temperature,
    Set<String> stated,
    boolean derived)
    implements Placed {

  /**
   * For a shared network, which runs once for each item, and for data that a larger one would
   * overfit.
   */
  private static final List<Integer> SMALL_HIDDEN = List.of(16, 16);

  /** The same with another form, other features or another way into the feasible set. */
  public PolicySpec with(Registry.Type<Form> other, boolean derivedFeatures, Feasibility way) {
    Form own = other.equals(type) ? form : other.reader().apply(Entry.empty(place));
    return new PolicySpec(
        place, other, own, hidden, activation, features, way, temperature, stated, derivedFeatures);
  }

  /** The same with a small network, unless the config states its layers. */
  public PolicySpec small() {
    List<Integer> widths = stated.contains("hidden") ? hidden : SMALL_HIDDEN;
    return new PolicySpec(
        place, type, form, widths, activation, features, feasibility, temperature, stated, derived);
  }

  /** Whether the config leaves the form of the policy open. What it reads may be stated. */
  public boolean isFormOpen() {
    return Set.of("features", "feasibility", "temperature").containsAll(stated);
  }

  public enum Feasibility {
    AUTO,
    PROJECT,
    SQUASH
  }
}
