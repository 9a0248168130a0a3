package org.polgrad.app.train;

import static java.util.Objects.requireNonNull;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.util.stream.Stream;
import org.polgrad.app.config.ConfigChanges;
import org.polgrad.app.config.StoredSections;
import org.polgrad.app.job.Job;
import org.polgrad.app.job.Warnings;
import org.polgrad.app.store.Provenance;
import org.polgrad.core.support.Text;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.data.DataSpec;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.data.Panel;

/** Finds test rows that a saved policy was trained or chosen on. */
public final class SeenRows {
  private SeenRows() {}

  /**
   * Marks the figure of a run whose own start had seen the test's rows, and says whether it had.
   */
  static boolean checkStart(String provenance, Warnings warnings) {
    boolean seen = JsonParser.parseString(provenance).getAsJsonObject().has(Provenance.TEST_SEEN);
    if (seen) {
      warnings.invalidate(
          "tested on training rows",
          "it began from a policy that was trained or chosen on some of the test's rows. Maybe"
              + " train without 'training.start', or test on another file.");
    }
    return seen;
  }

  /**
   * The rows are the same if the values are, or if they come from the same file in the same way.
   */
  public static void check(PolicyFile file, Job job, Warnings warnings) {
    Dataset data = job.problem().data();
    JsonObject made = JsonParser.parseString(file.provenance()).getAsJsonObject();
    if (data.isEmpty() || !made.has("dataSummary") || file.policy().weights().isEmpty()) {
      return;
    }
    StoredSections saved = StoredSections.of(file.config());
    DataSpec trained = requireNonNull(saved.problem().data());
    double[] split = trained.split();
    boolean sameSource =
        ConfigChanges.between(file.config(), job.yaml()).stream()
            .noneMatch(
                change ->
                    Stream.of("file", "where", "sheet")
                        .anyMatch(key -> change.isUnder("problem.data." + key)));
    if (!sameSource && !made.get("data").getAsString().equals(data.fingerprint())) {
      return;
    }
    if (checkStart(file.provenance(), warnings)) {
      return;
    }
    Panel panel = data.panel();
    if (panel != null || made.has("testFrom")) {
      if (panel == null
          || !made.has("testFrom")
          || trained.bySeries() != data.spec().bySeries()
          || panel.testFrom() < made.get("testFrom").getAsDouble()) {
        warnings.invalidate(
            "tested on training rows",
            "some of the test's series or periods may be among those that it was trained or chosen"
                + " on. Maybe keep the 'split' and 'by' that it was trained with, or test on"
                + " another file.");
      }
      return;
    }
    int rows = Provenance.rows(made);
    int seen =
        saved.training().paths().online()
            ? rows
            : (int) Math.floor((split[0] + split[1]) * rows + 1e-6);
    int first = data.start(Dataset.Part.TEST);
    if (first < seen) {
      warnings.invalidate(
          "tested on training rows",
          Text.format(
              "rows %,d to %,d of the test are among those that it was trained or chosen on. Maybe"
                  + " keep the 'split' that it was trained with, or test on another file.",
              first, Math.min(seen, data.rows()) - 1));
    }
  }
}
