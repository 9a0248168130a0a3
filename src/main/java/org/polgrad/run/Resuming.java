package org.polgrad.run;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.polgrad.checkpoint.StateFile;
import org.polgrad.config.ConfigChanges;
import org.polgrad.engine.Engine;
import org.polgrad.gradient.Method;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Place;
import org.polgrad.train.TrainingState;

/** Decides whether a saved state belongs to the run that is about to start. */
final class Resuming {
  private static final int SHOWN_CHANGES = 8;

  /**
   * These leave the updates as they were. Data is compared by its values, not by how it is read.
   */
  private static final List<String> FREE =
      List.of(
          "training.updates",
          "training.start",
          "training.seed",
          "evaluation",
          "sweep",
          "problem.data.file",
          "problem.data.decimal");

  private Resuming() {}

  static TrainingState check(StateFile saved, Place place, Study study, Engine engine) {
    JsonObject then = JsonParser.parseString(saved.provenance()).getAsJsonObject();
    JsonObject now = JsonParser.parseString(Provenance.of(study, engine, 0)).getAsJsonObject();
    boolean teaching = study.config.training().estimator() == Method.IMITATE;
    List<String> differences =
        new ArrayList<>(
            ConfigChanges.between(saved.config(), study.config.yaml()).stream()
                .filter(
                    change ->
                        FREE.stream().noneMatch(change::isUnder)
                            && (teaching || !change.isUnder("baselines")))
                .map(String::valueOf)
                .toList());
    if (!Objects.equals(then.get("seed"), now.get("seed"))) {
      differences.add("training.seed was " + then.get("seed") + " and is " + now.get("seed"));
    }
    if (!Objects.equals(then.get("data"), now.get("data"))) {
      differences.add(
          "the data has other values: it had "
              + then.get("dataSummary")
              + " and has "
              + now.get("dataSummary"));
    }
    if (!Objects.equals(then.get("examples"), now.get("examples"))) {
      differences.add("the file under training.imitate has changed");
    }
    if (!differences.isEmpty()) {
      throw new BadInputException(
          place,
          "this run cannot be resumed, because "
              + String.join(
                  "; ", differences.subList(0, Math.min(SHOWN_CHANGES, differences.size())))
              + (differences.size() > SHOWN_CHANGES ? "; and more" : ""),
          "Maybe undo the change, or start a new run from its policy with 'training.start'.");
    }
    for (String key : List.of("engine", "device")) {
      if (!Objects.equals(then.get(key), now.get(key))) {
        study.warn(
            "the run began on the "
                + key
                + " "
                + then.get(key)
                + ", so on "
                + now.get(key)
                + " it will not match an unbroken run bit for bit.");
      }
    }
    return new TrainingState(saved.arrays());
  }
}
