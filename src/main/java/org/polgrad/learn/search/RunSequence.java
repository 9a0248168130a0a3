package org.polgrad.learn.search;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.learn.loop.Event;
import org.polgrad.learn.loop.Listener;
import org.polgrad.learn.loop.Metrics;
import org.polgrad.learn.loop.Setup;
import org.polgrad.learn.loop.Start;
import org.polgrad.learn.loop.Trained;
import org.polgrad.learn.loop.Trainer;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.learn.loop.TrainingState;

/**
 * Makes one training run after another, and shows them to a listener as one. Its state holds the
 * finished runs and the one under way. What to run next follows from the finished ones alone, so a
 * search resumes by starting over and being handed their results.
 */
final class RunSequence {
  private static final String RUN = "run.";

  /** A run that goes on from another skips this much of the exploration, which would undo it. */
  private static final double EXPLORED = 0.6;

  private final TrainingSpec spec;
  private final Setup setup;
  private final Listener listener;
  private final long began = System.nanoTime();
  private final List<RecipeRun> finished = new ArrayList<>();
  private @Nullable TrainingState saved;
  private final List<RunFailedException> failures = new ArrayList<>();
  private boolean several;
  private boolean cancelled;
  private boolean timedOut;

  RunSequence(Setup setup, @Nullable TrainingState saved, Listener listener) {
    this.spec = setup.spec();
    this.setup = setup;
    this.saved = saved;
    this.listener = listener;
  }

  /** Lets a run give up, since there are other recipes to try. */
  void expectSeveral(boolean expected) {
    several = expected;
  }

  static boolean holdsSeveralRuns(@Nullable TrainingState state) {
    return state != null && state.has(RUN + 0);
  }

  List<RecipeRun> finished() {
    return finished;
  }

  /** If every run has diverged, the problem is at fault, and the first failure says how. */
  void requireSomeSuccess() {
    if (finished.stream().allMatch(RecipeRun::diverged)) {
      throw failures.isEmpty()
          ? new RunFailedException("every candidate diverged.")
          : failures.get(0);
    }
  }

  boolean isCancelled() {
    return cancelled;
  }

  boolean isTimedOut() {
    return timedOut;
  }

  /** Whether the listener or the clock has ended it. */
  boolean isOver() {
    return cancelled || timedOut;
  }

  int updates() {
    return finished.stream().mapToInt(RecipeRun::updates).sum();
  }

  long steps() {
    return finished.stream().mapToLong(RecipeRun::steps).sum();
  }

  /**
   * Trains a recipe. A run that diverges keeps the best policy that it had.
   *
   * @param updates null for the algorithm's default
   */
  RecipeRun run(Recipe recipe, @Nullable Integer updates, Start.@Nullable Warm warm) {
    TrainingState state = saved;
    String name = RUN + finished.size();
    RecipeRun run;
    if (state != null && state.has(name)) {
      run = RecipeRun.restore(recipe, name, state);
    } else {
      saved = null;
      double skipped =
          Math.max(recipe.explored(), warm != null && !finished.isEmpty() ? EXPLORED : 0);
      run =
          train(
              recipe,
              spec.with(recipe.settings(), updates),
              new Start(warm, null, state, skipped, several));
    }
    finished.add(run);
    return run;
  }

  /**
   * A listener for the next run, which also ends it when the time is up. An online run never is.
   */
  Listener clocked() {
    return new Offset(updates(), steps());
  }

  private RecipeRun train(Recipe recipe, TrainingSpec settings, Start start) {
    int before = failures.size();
    Offset offset = new Offset(updates(), steps());
    Trained trained = null;
    try {
      trained =
          Trainer.trainUntilFailure(
              recipe.model(), setup.with(settings), start, offset, failures::add);
    } catch (BadInputException unfit) {
      // A recipe that the user did not ask for may not fit the problem, which is no fault of
      // theirs.
      if (finished.isEmpty() || start.state() != null) {
        throw unfit;
      }
    }

    if (trained == null) {
      return new RecipeRun(recipe, null, 0, 0, 0, List.of(), true);
    }
    return new RecipeRun(
        recipe,
        trained.policy(),
        trained.updates(),
        trained.steps(),
        offset.updates + trained.chosen(),
        offset.shifted(trained.curve()),
        failures.size() > before);
  }

  /** Counts one run's updates on from those of the finished runs. */
  private final class Offset implements Listener {
    private final int updates;
    private final long steps;

    Offset(int updates, long steps) {
      this.updates = updates;
      this.steps = steps;
    }

    List<Metrics> shifted(List<Metrics> curve) {
      return curve.stream().map(row -> row.after(updates, steps)).toList();
    }

    @Override
    public void hear(Event event) {
      if (event instanceof Event.Updated count) {
        listener.hear(new Event.Updated(updates + count.done(), updates + count.total()));
      } else if (event instanceof Event.Validated validated) {
        listener.hear(new Event.Validated(validated.row().after(updates, steps)));
      } else if (event instanceof Event.Checkpoint own) {
        List<Metrics> all = new ArrayList<>();
        finished.forEach(run -> all.addAll(run.curve()));
        all.addAll(shifted(own.curve()));
        listener.hear(new Event.Checkpoint(() -> withFinished(own.state().get()), all));
      } else if (finished.isEmpty()) {
        // A later run's policy is the best only once it has beaten the earlier ones.
        listener.hear(event);
      }
    }

    private TrainingState withFinished(TrainingState state) {
      for (int i = 0; i < finished.size(); i++) {
        finished.get(i).save(RUN + i, state);
      }
      if (!finished.isEmpty()) {
        state.put(TrainingState.EARLIER_UPDATES, updates);
      }
      return state;
    }

    @Override
    public boolean stopsAt(int done, int total) {
      Double seconds = spec.seconds();
      cancelled = listener.stopsAt(updates + done, updates + total);
      timedOut =
          seconds != null && !spec.paths().online() && System.nanoTime() - began > 1e9 * seconds;
      return isOver();
    }
  }
}
