package org.polgrad.learn.propose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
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
import org.polgrad.learn.loop.TrainingState;
import org.polgrad.model.policy.FrozenPolicy;

/**
 * Makes one training run after another, and shows them to a listener as one. Its state holds the
 * finished runs and the one under way. What to run next follows from the finished ones alone, so a
 * search resumes by starting over, and is handed each stored run when it asks for that recipe.
 */
public final class RunSequence {
  /**
   * Names in a stored state. A search that lacks the second followed other rules, and cannot be
   * replayed.
   */
  private static final String RUN = "run.";

  private static final String RUNNING = "running";
  private static final String INHERITED = "inherited";

  private final Setup setup;
  private final Listener listener;
  private final boolean searching;
  private final long began = System.nanoTime();
  private final List<RecipeRun> finished = new ArrayList<>();
  private final List<RunFailedException> failures = new ArrayList<>();
  private final List<Metrics> curve = new ArrayList<>();

  /** The stored runs that have not been asked for yet, by their names in the state. */
  private final List<String> unclaimed = new ArrayList<>();

  private final TrainingState saved;

  /** The rows of a search that cannot be replayed, which this one's follow. */
  private final List<Metrics> inherited = new ArrayList<>();

  private boolean underWay;
  private boolean cancelled;
  private boolean timedOut;
  private double shown;

  /**
   * The share of a stated time at which runs end for now, and whether an earlier share was used up.
   */
  private double timeShare = 1;

  private boolean ranShort;

  /** Takes whether there are several recipes to try, so that a run may give up. */
  public RunSequence(
      Setup setup, @Nullable TrainingState state, boolean searching, Listener listener) {
    this.setup = setup;
    this.searching = searching;
    this.listener = listener;
    saved = state == null ? new TrainingState() : state;
    for (int i = 0; saved.has(RUN + i); i++) {
      unclaimed.add(RUN + i);
    }
    underWay = saved.has(RUNNING);
    if (saved.has(INHERITED)) {
      inherited.addAll(Metrics.unflatten(saved.get(INHERITED)));
    }
    if (state != null && !underWay) {
      unclaimed.forEach(name -> inherited.addAll(Metrics.unflatten(saved.get(name + ".curve"))));
      unclaimed.clear();
      int earlier = saved.update() - saved.ownUpdates();
      long steps = inherited.isEmpty() ? 0 : inherited.get(inherited.size() - 1).steps();
      Metrics.unflatten(saved.get("curve"))
          .forEach(row -> inherited.add(row.after(earlier, steps)));
    }
    curve.addAll(inherited);
  }

  /** Whether a state is that of several runs. */
  public static boolean holdsSearch(@Nullable TrainingState state) {
    return state != null && (state.has(RUN + 0) || state.has(RUNNING));
  }

  /** The state of runs that are not to be replayed, but followed by new ones. */
  public static TrainingState closed(TrainingState state) {
    Map<String, double[]> arrays = new LinkedHashMap<>(state.arrays());
    arrays.remove(RUNNING);
    return new TrainingState(arrays);
  }

  /** Whether it goes on from a search whose runs it cannot use. */
  public boolean inherits() {
    return !inherited.isEmpty();
  }

  /** Whether stored runs are still being handed out, so that a better policy is already on file. */
  public boolean isReplaying() {
    return underWay;
  }

  /** The run that made a policy. */
  public Optional<RecipeRun> gave(FrozenPolicy policy) {
    return finished.stream().filter(run -> policy.equals(run.policy())).findFirst();
  }

  /** If every run has diverged, the problem is at fault, and the first failure says how. */
  public void requireSomeSuccess() {
    if (finished.stream().allMatch(RecipeRun::diverged)) {
      throw failures.isEmpty()
          ? new RunFailedException("every candidate diverged.")
          : failures.get(0);
    }
  }

  public boolean isCancelled() {
    return cancelled;
  }

  public boolean isTimedOut() {
    return timedOut || ranShort;
  }

  /** From now on, runs end at this share of a stated time. */
  public void allowTime(double share) {
    ranShort |= timedOut;
    timeShare = share;
    timedOut = !finished.isEmpty() && elapsedShare() >= share;
  }

  /** Whether the listener or the clock has ended it. */
  public boolean isOver() {
    cancelled |=
        searching && !underWay && !finished.isEmpty() && listener.stopsAt(updates(), updates());
    return cancelled || timedOut;
  }

  public int updates() {
    return inherited.stream().mapToInt(Metrics::update).max().orElse(0)
        + finished.stream().mapToInt(RecipeRun::updates).sum();
  }

  public long steps() {
    return inherited.stream().mapToLong(Metrics::steps).max().orElse(0)
        + finished.stream().mapToLong(RecipeRun::steps).sum();
  }

  /**
   * Trains a recipe. A run that diverges keeps the best policy that it had.
   *
   * @param explored the share of the exploration that is skipped
   */
  public RecipeRun run(Recipe recipe, Start.@Nullable Warm warm, double explored) {
    double[] wanted = RecipeRun.codePoints(recipe);
    String stored =
        unclaimed.stream()
            .filter(name -> Arrays.equals(saved.get(name + ".recipe"), wanted))
            .findFirst()
            .orElse(null);
    RecipeRun run;
    if (stored != null) {
      unclaimed.remove(stored);
      run = RecipeRun.restore(recipe, stored, saved);
    } else {
      boolean resumes =
          underWay
              && Arrays.equals(saved.get(RUNNING), wanted)
              && saved.ownUpdates()
                  <= Objects.requireNonNullElse(recipe.spec().updates(), Integer.MAX_VALUE);
      underWay = false;
      if (!finished.isEmpty()
          && !finished.get(finished.size() - 1).recipe().name().equals(recipe.name())) {
        listener.hear(new Event.Began(recipe.name()));
      }
      run = train(recipe, new Start(warm, null, resumes ? saved : null, explored, searching));
    }
    finished.add(run);
    curve.addAll(run.curve());
    return run;
  }

  /**
   * A listener for a run that stands alone, which ends it when the time is up. An online run never
   * is.
   */
  public Listener clocked() {
    return new Offset(null);
  }

  private RecipeRun train(Recipe recipe, Start start) {
    int before = failures.size();
    Offset offset = new Offset(recipe);
    Trained trained = null;
    try {
      Setup own = new Setup(recipe.spec(), setup.engines(), recipe.scales(), setup.budget());
      trained = Trainer.trainUntilFailure(recipe.model(), own, start, offset, failures::add);
    } catch (BadInputException unfit) {
      // A recipe that the user did not ask for may not fit the problem, which is no fault of
      // theirs.
      if (finished.isEmpty() || start.state() != null) {
        throw unfit;
      }
    }
    return trained == null
        ? new RecipeRun(recipe, null, 0, 0, 0, List.of(), true)
        : new RecipeRun(
            recipe,
            trained.policy(),
            trained.updates(),
            trained.steps(),
            offset.updates + trained.chosen(),
            offset.shifted(trained.curve()),
            failures.size() > before);
  }

  private double elapsedShare() {
    Double seconds = setup.spec().seconds();
    return seconds == null || setup.spec().paths().online()
        ? 0
        : (System.nanoTime() - began) / 1e9 / seconds;
  }

  /** Counts one run's updates on from those of the finished runs. */
  private final class Offset implements Listener {
    private final int updates = updates();
    private final long steps = steps();
    private final @Nullable Recipe recipe;
    private final double workPerStep;

    Offset(@Nullable Recipe recipe) {
      this.recipe = recipe;
      workPerStep = recipe == null ? 0 : recipe.workPerStep();
    }

    List<Metrics> shifted(List<Metrics> rows) {
      return rows.stream().map(row -> row.after(updates, steps)).toList();
    }

    @Override
    public void hear(Event event) {
      if (event instanceof Event.Updated count) {
        double share =
            searching ? setup.budget().shareAfter(count.steps() * workPerStep) : count.share();
        shown = Math.min(1, Math.max(shown, Math.max(share, elapsedShare())));
        listener.hear(
            new Event.Updated(
                updates + count.done(), updates + count.total(), steps + count.steps(), shown));
      } else if (event instanceof Event.Validated validated) {
        listener.hear(new Event.Validated(validated.row().after(updates, steps)));
      } else if (event instanceof Event.Checkpoint own) {
        List<Metrics> all = Stream.concat(curve.stream(), shifted(own.curve()).stream()).toList();
        listener.hear(new Event.Checkpoint(() -> withFinished(own.state().get()), all));
      } else if (updates == 0) {
        // A later run's policy is the best only once it has beaten the earlier ones.
        listener.hear(event);
      }
    }

    private TrainingState withFinished(TrainingState state) {
      if (recipe != null) {
        for (int i = 0; i < finished.size(); i++) {
          finished.get(i).save(RUN + i, state);
        }
        state.put(RUNNING, RecipeRun.codePoints(recipe));
        state.put(TrainingState.EARLIER_UPDATES, updates);
        state.put(INHERITED, Metrics.flatten(inherited));
      }
      return state;
    }

    @Override
    public boolean stopsAt(int done, int total) {
      cancelled = listener.stopsAt(updates + done, updates + total);
      timedOut = elapsedShare() >= timeShare;
      return cancelled || timedOut;
    }
  }
}
