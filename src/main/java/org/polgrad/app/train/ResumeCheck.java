package org.polgrad.app.train;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.polgrad.app.config.ConfigChanges;
import org.polgrad.app.config.StoredSections;
import org.polgrad.app.job.Hardware;
import org.polgrad.app.job.OpenJob;
import org.polgrad.app.store.Provenance;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.learn.loop.TrainingState;
import org.polgrad.model.checkpoint.StateFile;

/** Decides whether a saved state belongs to the run that is about to start. */
final class ResumeCheck {
  private static final int SHOWN_CHANGES = 8;

  /**
   * These leave the updates as they were. Data is compared by its values, not by how it is read.
   */
  private static final List<String> FREE =
      List.of(
          "training.updates",
          "training.seconds",
          "training.start",
          "training.seed",
          "evaluation",
          "sweep",
          "problem.data.file",
          "problem.data.decimal");

  private ResumeCheck() {}

  /** A run goes on where it began, unless the user says otherwise. */
  static Hardware hardware(StateFile saved, Hardware asked) {
    JsonObject then = JsonParser.parseString(saved.provenance()).getAsJsonObject();
    return then.has("engine") && then.has("device")
        ? asked.keeping(then.get("engine").getAsString(), then.get("device").getAsString())
        : asked;
  }

  /**
   * Whether runs under a requirement are to be made again with more updates. Each builds on the one
   * before, so they cannot just go on.
   */
  static boolean asksForMore(StateFile saved, Place place, TrainingSpec spec) {
    Integer wanted = spec.updates();
    Integer before = StoredSections.of(saved.config()).training().updates();
    if (wanted != null && before != null && wanted < before) {
      throw place.error(
          Text.format(
              "the run was made with %d updates, more than the %d asked for", before, wanted),
          "'training.updates' may only be raised.");
    }
    return wanted != null && !wanted.equals(before);
  }

  static TrainingState check(StateFile saved, Place place, OpenJob job, Provenance provenance) {
    JsonObject then = JsonParser.parseString(saved.provenance()).getAsJsonObject();
    JsonObject now = JsonParser.parseString(provenance.at(0)).getAsJsonObject();
    boolean teaching = job.training.estimator().fitsExamples();
    List<String> differences = new ArrayList<>();
    for (ConfigChanges.Change change : ConfigChanges.between(saved.config(), job.stated.yaml())) {
      if (FREE.stream().noneMatch(change::isUnder) && (teaching || !change.isUnder("baselines"))) {
        differences.add(change.toString());
      }
    }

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
      throw place.error(
          "this run cannot be resumed, because "
              + String.join(
                  "; ", differences.subList(0, Math.min(SHOWN_CHANGES, differences.size())))
              + (differences.size() > SHOWN_CHANGES ? "; and more" : ""),
          "Maybe undo the change, or start a new run from its policy with 'training.start'.");
    }
    for (String key : List.of("engine", "device")) {
      if (!Objects.equals(then.get(key), now.get(key))) {
        job.warnings.add(
            Text.format(
                "the run began on the %s %s, so on %s it will not match an unbroken run bit for"
                    + " bit.",
                key, then.get(key), now.get(key)));
      }
    }
    return new TrainingState(saved.arrays());
  }
}
