package org.polgrad.train;

import java.util.LinkedHashMap;
import java.util.Map;
import org.polgrad.gradient.Calibration;
import org.polgrad.policy.Scale;
import org.polgrad.policy.Scaling;
import org.polgrad.simulation.Window;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Place;

/**
 * All that a run needs to go on exactly, as named arrays. State files store these names and orders:
 * never change one.
 */
public record TrainingState(Map<String, double[]> arrays) {
  TrainingState() {
    this(new LinkedHashMap<>());
  }

  /** The updates that are done. */
  public int update() {
    return (int) get("counters")[0];
  }

  boolean has(String name) {
    return arrays.containsKey(name);
  }

  void put(String name, double... values) {
    arrays.put(name, values.clone());
  }

  double[] get(String name) {
    double[] values = arrays.get(name);
    if (values == null) {
      throw misfit(name);
    }
    return values.clone();
  }

  double[] get(String name, int length) {
    if (get(name).length != length) {
      throw misfit(name);
    }
    return get(name);
  }

  private static BadInputException misfit(String name) {
    return new BadInputException(
        Place.of("--resume"),
        "the saved '" + name + "' does not fit this run",
        "Maybe start anew with --overwrite, or from its policy with 'training.start'.");
  }

  void put(String name, Scaling scaling) {
    arrays.putAll(scaling.arrays(name));
  }

  Scaling scaling(String name) {
    return Scaling.from(name, this::get);
  }

  void put(String name, Calibration calibration) {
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
    Window window =
        new Window(
            (int) figures[0],
            (int) figures[1],
            figures[2] != 0,
            new Scale(get(name + ".states.centre"), get(name + ".states.spread")),
            (int) figures[3]);
    return new Calibration(
        scaling(name + ".policy"),
        scaling(name + ".value"),
        window,
        figures[4],
        get(name + ".steps"),
        get(name + ".recurrent"),
        figures[5] != 0);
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
