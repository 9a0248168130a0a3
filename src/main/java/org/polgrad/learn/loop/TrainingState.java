package org.polgrad.learn.loop;

import java.util.LinkedHashMap;
import java.util.Map;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.learn.algorithm.Calibration;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.policy.Scaling;
import org.polgrad.simulate.Window;

/**
 * All that a run needs to go on exactly, as named arrays. State files store these names and orders:
 * never change one. Draws are keyed by the update's number, so no generator is stored.
 *
 * <ul>
 *   <li>{@code counters}, {@code stage}: the update, the running sums, and the update at which the
 *       units were last measured.
 *   <li>{@code weights}: the policy's, then the value function's.
 *   <li>{@code optimizer}: the moments, then the stepsize rule's variables.
 *   <li>{@code calibration.*}: the units and the window.
 *   <li>{@code estimator.N}: the carried-over states of the paths, then the estimator's running
 *       means or beliefs.
 *   <li>{@code leader.0}, {@code last}: the best policy so far and the latest, with {@code
 *       .weights} and {@code .scaling.*}. Any further {@code leader.N} is not read.
 *   <li>{@code curve}, {@code online}: the metrics' rows, and each update's cost in an online run.
 * </ul>
 *
 * <p>These may be absent:
 *
 * <ul>
 *   <li>{@code reserve}: like a leader, the policy that a run on a long-run average went on from
 *       and retreats to, with the objective's {@code .size} then.
 *   <li>{@code retreats}: how often the run has gone back from a divergence.
 *   <li>{@code batch factor}: how many times the usual batch the run takes, on a GPU.
 *   <li>{@code fitted} marks weights of today's default form. Without it they have three hidden
 *       layers, no seasons and no gates.
 *   <li>{@code compares choices} marks a run of head credit. A run under one of its other names
 *       that lacks it goes on from its policy's weights, with a new value function.
 *   <li>{@code running}, {@code inherited}: the name of the search's run under way, and the curve
 *       of a search that this one goes on from.
 *   <li>{@code run.N}, {@code earlier updates}: the finished runs of a search. Each has its counts,
 *       {@code .recipe} (the candidate's name in code points), {@code .curve}, {@code .weights},
 *       {@code .scaling.*} and any {@code .value*}. The other arrays are those of the run under
 *       way.
 * </ul>
 */
public record TrainingState(Map<String, double[]> arrays) {
  public static final String EARLIER_UPDATES = "earlier updates";

  /**
   * Marks a policy with full features and gates. Without it, the weights are those of the plain
   * form.
   */
  public static final String FITTED = "fitted";

  public TrainingState() {
    this(new LinkedHashMap<>());
  }

  /** The updates that are done in the run under way. */
  public int ownUpdates() {
    return (int) get("counters")[0];
  }

  /** The same with those of the runs before it. */
  public int update() {
    return ownUpdates() + (has(EARLIER_UPDATES) ? (int) get(EARLIER_UPDATES, 1)[0] : 0);
  }

  public boolean has(String name) {
    return arrays.containsKey(name);
  }

  public void put(String name, double... values) {
    arrays.put(name, values.clone());
  }

  public double[] get(String name) {
    double[] values = arrays.get(name);
    if (values == null) {
      throw misfit(name);
    }
    return values.clone();
  }

  public double[] get(String name, int length) {
    if (get(name).length != length) {
      throw misfit(name);
    }
    return get(name);
  }

  private static BadInputException misfit(String name) {
    return Place.of("--resume")
        .error(
            "the saved '" + name + "' does not fit this run",
            "Maybe start anew with --overwrite, or from its policy with 'training.start'.");
  }

  public void put(String name, Scaling scaling) {
    arrays.putAll(scaling.arrays(name));
  }

  public Scaling scaling(String name) {
    return Scaling.from(name, this::get);
  }

  public void put(String name, Calibration calibration) {
    Window window = calibration.window();
    put(name + ".policy", calibration.scaling());
    put(name + ".value", calibration.value());
    put(
        name + ".figures",
        window.periods(),
        window.learning(),
        window.carriesOver() ? 1 : 0,
        window.onlineFrom(),
        calibration.costUnit(),
        calibration.unstable() ? 1 : 0);
    put(name + ".states.centre", window.states().centre());
    put(name + ".states.spread", window.states().spread());
    put(name + ".steps", calibration.stepUnits());
    put(name + ".recurrent", calibration.recurrent());
  }

  Calibration calibration(String name) {
    double[] figures = get(name + ".figures", 6);
    Scale states = new Scale(get(name + ".states.centre"), get(name + ".states.spread"));
    Window window =
        new Window((int) figures[0], (int) figures[1], figures[2] != 0, states, (int) figures[3]);
    Scaling policy = scaling(name + ".policy");
    Scaling value = scaling(name + ".value");
    double[] steps = get(name + ".steps");
    return new Calibration(
        policy, value, window, figures[4], steps, get(name + ".recurrent"), figures[5] != 0);
  }

  void put(String name, Selection.Candidate candidate) {
    put(name, candidate.update(), candidate.cost());
    put(name + ".scaling", candidate.scaling());
    put(name + ".weights", candidate.weights());
  }

  Selection.Candidate candidate(String name) {
    return new Selection.Candidate(
        (int) get(name, 2)[0], get(name)[1], scaling(name + ".scaling"), get(name + ".weights"));
  }
}
