package org.polgrad.baseline;

import static org.polgrad.core.yaml.Shape.Plain.TEXT;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import java.nio.file.Path;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.yaml.Registry;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Freezer;

/** A policy from an earlier run, such as last month's. */
record SavedPolicyBaseline(Path file, Place place) implements Baseline {
  static final Registry.Type<Baseline> TYPE =
      new Registry.Type<>(
          "policy",
          entry ->
              new SavedPolicyBaseline(
                  entry.require("file", "runs/last-month").file(), entry.get("file").place()),
          keys(key("file", TEXT, "A policy's file, or the run's folder that holds it.")));

  @Override
  public Solver prepare(Context context) {
    Controller saved;
    try {
      saved = Freezer.thaw(PolicyFile.read(file).policy(), context.problem());
    } catch (BadInputException unfit) {
      throw unfit.advising("It is the baseline at " + place + ".");
    }
    context.reads().accept(saved);
    return Replayed.of(context.problem(), saved, "a saved policy");
  }
}
