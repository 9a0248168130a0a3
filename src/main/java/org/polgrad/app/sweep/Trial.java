package org.polgrad.app.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.compare.Result;
import org.polgrad.app.config.Config;
import org.polgrad.app.config.SweepSpec;
import org.polgrad.core.support.AtomicFile;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Digests;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.model.checkpoint.Safetensors;
import org.polgrad.model.checkpoint.StateFile;
import org.polgrad.simulate.evaluate.Attainment;

/**
 * One setting on one seed, and its folder. The folder is named by a hash of all that decides the
 * run, so a sweep finds what is already done, and never takes another run for it.
 */
final class Trial {
  private static final String RECORD = "run.json";
  private static final int VERSION = 1;
  private static final int NAME_LENGTH = 16;

  /** The key of how far a run misses the requirements on validation, and of that in each round. */
  static final String MISS = "miss";

  private static final String MISSES = "misses";

  final List<SweepSpec.Choice> setting;
  final long seed;

  /** Null if the setting made the config invalid. */
  final @Nullable Config config;

  private @Nullable Path folder;

  /** The last reply, with the validation of each round under {@code rounds}. */
  private JsonObject record = new JsonObject();

  Trial(List<SweepSpec.Choice> setting, long seed, @Nullable Config config) {
    this.setting = setting;
    this.seed = seed;
    this.config = config;
  }

  /** Finds its folder, and what an earlier sweep left there. A failed run is tried again. */
  void locate(Path runs, String identity) {
    folder =
        runs.resolve(
            Digests.of((requireNonNull(config).yaml() + identity).getBytes(UTF_8))
                .substring(0, NAME_LENGTH));
    Path file = folder.resolve(RECORD);
    byte[] saved = read(file);
    if (saved == null) {
      return;
    }
    try {
      JsonObject found = JsonParser.parseString(new String(saved, UTF_8)).getAsJsonObject();
      int version = found.get("version").getAsInt();
      if (version > VERSION) {
        throw Safetensors.tooNew(file.toString(), version, VERSION);
      }
      if (!found.has("error") && !found.getAsJsonArray("rounds").isEmpty()) {
        record = found;
      }
    } catch (BadInputException refused) {
      throw refused;
    } catch (RuntimeException malformed) {
      throw Place.of(file)
          .error("the file is damaged", "Maybe delete its folder, so that the run is made again.");
    }
  }

  private static byte @Nullable [] read(Path file) {
    try {
      return Files.exists(file) ? Files.readAllBytes(file) : null;
    } catch (IOException error) {
      throw BadInputException.unreadable(Place.of(file), file, error);
    }
  }

  byte @Nullable [] state() {
    return rounds() == 0 ? null : read(requireNonNull(folder).resolve(StateFile.NAME));
  }

  /** The record goes last, so a run counts as done only with all its files in place. */
  void accept(Tasks.Reply reply) {
    JsonArray rounds = record.has("rounds") ? record.getAsJsonArray("rounds") : new JsonArray();
    JsonArray misses = record.has(MISSES) ? record.getAsJsonArray(MISSES) : new JsonArray();
    record = reply.object();
    record.addProperty("version", VERSION);
    if (!isFailed()) {
      rounds.add(record.get("validation"));
    }
    record.add("rounds", rounds);
    if (record.has(MISS)) {
      while (misses.size() < rounds.size()) {
        misses.add(record.get(MISS));
      }
      record.remove(MISS);
      record.add(MISSES, misses);
    }
    if (folder == null) {
      return;
    }
    try {
      Files.createDirectories(folder);
      for (Map.Entry<String, byte[]> file : reply.files().entrySet()) {
        AtomicFile.replace(folder.resolve(file.getKey()), file.getValue());
      }
      AtomicFile.replace(folder.resolve(RECORD), Result.pretty(record).getBytes(UTF_8));
      if (isTested()) {
        Files.deleteIfExists(folder.resolve(StateFile.NAME));
      }
    } catch (IOException error) {
      throw RunFailedException.unwritable(folder, error);
    }
  }

  boolean isFailed() {
    return record.has("error");
  }

  boolean isTested() {
    return record.has("objective");
  }

  int rounds() {
    return isFailed() || !record.has("rounds") ? 0 : record.getAsJsonArray("rounds").size();
  }

  /** The validation after a round, as a cost. */
  double cost(int round) {
    return sign() * record.getAsJsonArray("rounds").get(round).getAsDouble();
  }

  /**
   * How far it missed the requirements after a round. A stored run without that has only its test.
   */
  double miss(int round) {
    return record.has(MISSES)
        ? record.getAsJsonArray(MISSES).get(round).getAsDouble()
        : attainment() == Attainment.MISSED ? 1 : 0;
  }

  /** The worst verdict of its test. A stored run may say only whether each requirement was met. */
  Attainment attainment() {
    JsonArray requirements = record.getAsJsonArray("requirements");
    Attainment worst = Attainment.MET;
    for (JsonElement element : requirements == null ? new JsonArray() : requirements) {
      JsonObject each = element.getAsJsonObject();
      boolean open =
          each.has("verdict")
              && each.get("verdict").getAsString().equals(Attainment.NOT_DECIDED.words);
      Attainment own =
          each.get("met").getAsBoolean()
              ? Attainment.MET
              : open ? Attainment.NOT_DECIDED : Attainment.MISSED;
      worst = own.compareTo(worst) > 0 ? own : worst;
    }
    return worst;
  }

  double sign() {
    return record.get("maximise").getAsBoolean() ? -1 : 1;
  }

  JsonObject record() {
    return record;
  }

  String status() {
    return isFailed() ? "failed" : isTested() ? "finished" : "stopped";
  }

  /** The object that {@code train --json} prints, with what places it in the sweep. */
  JsonObject toJson() {
    JsonObject json = new JsonObject();
    json.add("settings", SettingSummary.toJson(setting));
    json.addProperty("seed", seed);
    json.addProperty("status", status());
    if (folder != null) {
      json.addProperty("folder", "runs/" + folder.getFileName());
    }
    record.asMap().forEach(json::add);
    List.of("version", "rounds", MISSES, "curve", "maximise").forEach(json::remove);
    return json;
  }
}
