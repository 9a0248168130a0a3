package org.polgrad.learn.propose;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.polgrad.learn.loop.Metrics;
import org.polgrad.learn.loop.Start;
import org.polgrad.learn.loop.TrainingState;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.value.ValueFunction;

/**
 * One finished run of a recipe.
 *
 * @param policy null if it diverged before any policy was finite
 * @param chosen the update, counted over all runs, after which the policy was taken
 * @param curve its rows, with updates and steps counted over all runs
 */
public record RecipeRun(
    Recipe recipe,
    @Nullable FrozenPolicy policy,
    int updates,
    long steps,
    int chosen,
    List<Metrics> curve,
    boolean diverged) {

  private static final String VALUE = ".value";

  public Start.Warm warm() {
    return Start.Warm.of(requireNonNull(policy));
  }

  void save(String name, TrainingState state) {
    state.put(name, updates, (double) steps, chosen, diverged ? 1 : 0);
    state.put(name + ".recipe", codePoints(recipe));
    state.put(name + ".curve", Metrics.flatten(curve));
    if (policy != null) {
      state.put(name + ".weights", warm().weights());
      state.put(
          name + ".scaling",
          Objects.requireNonNullElse(policy.scaling(), recipe.model().unitScaling()));
      FrozenPolicy value = policy.value();
      if (value != null) {
        state.put(name + VALUE, value.joinedWeights());
        state.put(name + VALUE, requireNonNull(value.scaling()));
      }
    }
  }

  static double[] codePoints(Recipe recipe) {
    return recipe.name().codePoints().asDoubleStream().toArray();
  }

  static RecipeRun restore(Recipe recipe, String name, TrainingState state) {

    double[] counts = state.get(name, 4);
    FrozenPolicy policy = null;
    if (state.has(name + ".weights")) {
      double[] weights = state.get(name + ".weights", recipe.model().weightCount());
      policy = Freezer.freeze(recipe.model(), state.scaling(name + ".scaling"), weights);
      if (state.has(name + VALUE)) {
        policy =
            policy.withValue(
                new ValueFunction(recipe.model())
                    .freeze(state.scaling(name + VALUE), state.get(name + VALUE)));
      }
    }
    return new RecipeRun(
        recipe,
        policy,
        (int) counts[0],
        (long) counts[1],
        (int) counts[2],
        Metrics.unflatten(state.get(name + ".curve")),
        counts[3] != 0);
  }
}
