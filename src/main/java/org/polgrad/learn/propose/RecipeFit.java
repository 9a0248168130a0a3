package org.polgrad.learn.propose;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.polgrad.learn.algorithm.Algorithm;
import org.polgrad.learn.algorithm.PathSpec;
import org.polgrad.learn.loop.ResolvedTraining;
import org.polgrad.learn.loop.Start;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.learn.standings.Fit;
import org.polgrad.simulate.paths.PathSource;

/** Trains one recipe in runs, each from where the last one ended. */
final class RecipeFit implements Fit {

  /** Past so many updates it is noise that holds a run back, so more effort goes into its batch. */
  private static final int MOST_UPDATES = 2000;

  /** By then a network has begun to overfit a record. */
  private static final int RECORD_UPDATES = 1000;

  private final RunSequence runs;
  private final boolean endless;
  private final Supplier<Recipe> source;
  private @Nullable Recipe recipe;
  private Start.@Nullable Warm warm;
  private int effort;

  /** Takes whether its rows of data are too many to overfit. */
  RecipeFit(RunSequence runs, Supplier<Recipe> source, Start.@Nullable Warm warm, boolean endless) {
    this.endless = endless;
    this.runs = runs;
    this.source = source;
    this.warm = warm;
  }

  @Override
  public Attempt advance(int asked) {
    recipe = recipe == null ? source.get() : recipe;
    TrainingSpec spec = recipe.spec();
    PathSpec paths = spec.paths();
    boolean simulated = PathSource.of(recipe.model().problem()).canRedraw();
    boolean gains =
        !recipe.model().isFormula()
            && !recipe.algorithm().isDerivativeFree()
            && (simulated || endless);
    // Validation on a record cannot rank short trials.
    int updates = simulated ? asked : Math.max(asked, (endless ? 2 : 1) * RECORD_UPDATES);
    int factor =
        gains && paths.batch() == null
            ? Math.max(1, (int) Math.round((double) updates / MOST_UPDATES))
            : 1;
    int worth = recipe.model().problem().updateWorth();
    int pace = gains ? recipe.algorithm().pace() : 1;
    TrainingSpec sized =
        spec.lasting(
                gains
                    ? Integer.valueOf(pace * updates / factor / worth)
                    : !simulated
                            && recipe.algorithm().usesOptimizer()
                            && !recipe.model().isFormula()
                        ? Integer.valueOf(RECORD_UPDATES)
                        : null)
            .with(paths.with(paths.batch(), paths.window(), factor));
    RecipeRun run =
        runs.run(
            recipe.with(sized),
            warm,
            Math.min(Start.MOST_EXPLORED, (double) effort / (effort + updates)));
    // No policy has a finite cost until it holds an unstable system, which a trial may be too short
    // for.
    if (run.policy() == null && warm == null && gains && updates < Algorithm.USUAL_UPDATES) {
      return advance(Algorithm.USUAL_UPDATES);
    }
    effort += updates;
    warm = run.policy() == null ? warm : run.warm();
    boolean opening =
        recipe.algorithm().comparesChoices() && effort < ResolvedTraining.OPENING_UPDATES;
    return new Attempt(
        run.policy(),
        run.updates(),
        run.updates() * factor * worth / pace,
        run.steps() * recipe.workPerStep(),
        !gains || run.diverged() ? Outlook.FINAL : opening ? Outlook.OPENING : Outlook.OPEN);
  }
}
