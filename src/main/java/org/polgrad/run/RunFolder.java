package org.polgrad.run;

import com.google.gson.GsonBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.polgrad.checkpoint.PolicyFile;
import org.polgrad.config.Config;
import org.polgrad.support.AtomicFile;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Place;
import org.polgrad.support.RunFailedException;
import org.polgrad.support.Text;
import org.polgrad.train.Metrics;

/** The files of one run. The folder is made only when there is something to put in it. */
public final class RunFolder {
  private static final String POLICY = "policy.safetensors";
  private static final String CONFIG = "config.yaml";
  private static final String METRICS = "metrics.csv";
  private static final String RESULT = "result.json";
  private static final List<String> FILES = List.of(POLICY, CONFIG, METRICS, RESULT);

  private final Path folder;

  /** Refuses a folder that holds a run, unless told to replace that run. */
  public RunFolder(Path folder, boolean overwrite) {
    this.folder = folder;
    Path existing = folder.toAbsolutePath();
    while (!Files.exists(existing) && existing.getParent() != null) {
      existing = existing.getParent();
    }
    if (!Files.isDirectory(existing) || !Files.isWritable(existing)) {
      throw new BadInputException(
          Place.of(folder),
          "cannot write there: '"
              + existing
              + "' is "
              + (Files.isDirectory(existing) ? "read-only" : "not a folder"),
          "Maybe choose another folder with --out.");
    }
    for (String name : FILES) {
      if (!overwrite && Files.exists(folder.resolve(name))) {
        throw new BadInputException(
            Place.of(folder),
            "the folder already holds a run (" + name + " exists)",
            "Maybe choose another folder with --out, or replace the run with --overwrite.");
      }
    }
  }

  public Path policy() {
    return folder.resolve(POLICY);
  }

  /** Clears away an earlier run, and writes the config. */
  void begin(Config config) {
    try {
      Files.createDirectories(folder);
      for (String name : FILES) {
        Files.deleteIfExists(folder.resolve(name));
      }
    } catch (IOException error) {
      throw RunFailedException.unwritable(folder, error);
    }
    AtomicFile.write(folder.resolve(CONFIG), config.yaml());
  }

  void save(PolicyFile policy) {
    AtomicFile.write(policy(), policy.encode());
  }

  void save(List<Metrics> curve) {
    StringBuilder csv =
        new StringBuilder(
            "update,steps,training,validation,gradientNorm,largestGradientNorm,rate,skipped\n");
    for (Metrics row : curve) {
      csv.append(row.update()).append(',').append(row.steps());
      for (double value :
          new double[] {
            row.training(),
            row.validation(),
            row.gradientNorm(),
            row.largestGradientNorm(),
            row.rate()
          }) {
        csv.append(',').append(Double.isFinite(value) ? Text.number(value, 9) : "");
      }
      csv.append(',').append(row.skipped()).append('\n');
    }
    AtomicFile.write(folder.resolve(METRICS), csv.toString());
  }

  void save(Result result) {
    AtomicFile.write(
        folder.resolve(RESULT),
        new GsonBuilder()
                .setPrettyPrinting()
                .serializeNulls()
                .disableHtmlEscaping()
                .create()
                .toJson(result.toJson())
            + "\n");
  }
}
