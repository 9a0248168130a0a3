package org.polgrad.model.policy;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Placed;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.model.problem.Gate;
import org.polgrad.model.problem.Memory;
import org.polgrad.model.problem.Problem;

/**
 * A config's {@code policy} section, or the policy of a {@code formula} baseline.
 *
 * @param stated the keys that the config sets
 * @param gates the decisions that get a choice of staying at one value
 * @param ranked whether a budget goes to the heads that want it most, and not to the first ones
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
    Memory memory,
    Set<String> stated,
    DefaultFeatures defaults,
    List<Gate> gates,
    boolean ranked)
    implements Placed {

  /**
   * For a shared network, which runs once for each item, and for data that a larger one would
   * overfit.
   */
  private static final List<Integer> SMALL_HIDDEN = List.of(16, 16);

  /** What a network reads if the config lists no features. */
  public enum DefaultFeatures {
    /**
     * The state, the known rows and the time to the end. Runs that were stored without a form have
     * these.
     */
    PLAIN,
    /** Also the seasons, and what the problem's own expressions work out before deciding. */
    FULL,
    /** The same, with each window of data taken relative to its present row. */
    RELATIVE
  }

  /** The same with another form, or other layers. */
  public PolicySpec with(Registry.Type<Form> other, List<Integer> widths) {
    Form own = other.equals(type) ? form : other.reader().apply(Entry.empty(place));
    return new PolicySpec(
        place,
        other,
        own,
        widths,
        activation,
        features,
        feasibility,
        temperature,
        memory,
        stated,
        defaults,
        gates,
        ranked);
  }

  public PolicySpec with(DefaultFeatures other) {
    return fitted(feasibility, other, gates, ranked);
  }

  /** The same with the defaults of runs that were stored without a form. */
  public PolicySpec plain() {
    return with(type, stated.contains("hidden") ? hidden : List.of(32, 32, 32))
        .with(DefaultFeatures.PLAIN);
  }

  public PolicySpec with(Feasibility other) {
    return fitted(other, defaults, gates, ranked);
  }

  public PolicySpec gated(List<Gate> others) {
    return fitted(feasibility, defaults, others, ranked);
  }

  public PolicySpec ranking(boolean heads) {
    return fitted(feasibility, defaults, gates, heads);
  }

  private PolicySpec fitted(
      Feasibility layer, DefaultFeatures read, List<Gate> gated, boolean ranks) {
    return new PolicySpec(
        place,
        type,
        form,
        hidden,
        activation,
        features,
        layer,
        temperature,
        memory,
        stated,
        read,
        gated,
        ranks);
  }

  /** Whether the policy reads more than the plain features without being told to. */
  public boolean derived() {
    return features == null && isFitted();
  }

  /**
   * Whether what the config leaves open is fitted to the problem. Runs that were stored without a
   * form go on as they began.
   */
  public boolean isFitted() {
    return defaults != DefaultFeatures.PLAIN;
  }

  /** The same with a small network, unless the config states its layers. */
  public PolicySpec small() {
    return with(type, stated.contains("hidden") ? hidden : SMALL_HIDDEN);
  }

  /**
   * A network with weights for every pair of many items is too large, so unless told otherwise they
   * share one.
   */
  public PolicySpec suitedTo(Problem problem) {
    if (problem.breadth() == 1 || !isFormOpen() || problem.isDecentralised()) {
      return this;
    }
    PolicySpec shared = with(SharedNetwork.TYPE, hidden).small();
    try {
      shared.form.body(problem, shared);
      return shared;
    } catch (BadInputException noLikeItems) {
      return this;
    }
  }

  public boolean isMonotone() {
    return stated.contains("increasing") || stated.contains("decreasing");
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
