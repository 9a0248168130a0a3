package org.polgrad.app.store;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Engine;
import org.polgrad.model.data.DataSpec;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.data.Timeline;
import org.polgrad.model.data.TrainedTimes;

/**
 * How a policy was made. It holds no time of day, so that equal runs give equal files. On data it
 * has these keys too:
 *
 * <ul>
 *   <li>{@code testFrom}: where a panel's test begins.
 *   <li>{@code timeline}: the data's first time and its t, and then the last time and its t.
 *   <li>{@code times}: for each data file's key in the config, the {@code step}, the {@code zone}
 *       with the instants {@code zoneFrom} and {@code zoneTo}, the {@code order} of day and month,
 *       what bare {@code clock} numbers stand for, and the {@code numbering} of periods in columns.
 *       A policy without it reads such columns by position, and Parquet times in UTC if it was
 *       trained on Parquet.
 *   <li>{@code startSawTest} marks a run whose start had seen the test's rows.
 * </ul>
 */
public final class Provenance {
  public static final String TEST_SEEN = "startSawTest";
  private static final String TIMELINE = "timeline";
  private static final String TIMES = "times";

  private final JsonObject json = new JsonObject();

  /** Takes the hash of a table that training imitates, if there is one. */
  public Provenance(Engine engine, long seed, Dataset data, @Nullable String examples) {
    json.addProperty("polgrad", version());
    json.addProperty("engine", engine.name());
    json.addProperty("device", engine.device());
    json.addProperty("precision", Text.word(engine.precision()));
    json.addProperty("seed", seed);
    json.addProperty("update", 0);
    if (!data.isEmpty()) {
      json.addProperty("data", data.fingerprint());
      json.addProperty("dataSummary", summary(data));
      Optional.ofNullable(data.panel())
          .ifPresent(panel -> json.addProperty("testFrom", panel.testFrom()));
      json.add(TIMES, StoredTimes.toJson(data.origin().files()));
      Timeline times = data.origin().timeline();
      if (times != null) {
        JsonArray ends = new JsonArray();
        List.<Number>of(times.first(), times.firstPeriod(), times.last(), times.lastPeriod())
            .forEach(ends::add);
        json.add(TIMELINE, ends);
      }
    }
    if (examples != null) {
      json.addProperty("examples", examples);
    }
  }

  public void markTestSeen() {
    json.addProperty(TEST_SEEN, true);
  }

  /** What a stored provenance tells of the times of these data, which the policy was trained on. */
  public static TrainedTimes times(JsonObject stored, DataSpec trained) {
    return new TrainedTimes(
        timeline(stored),
        stored.has("dataSummary") ? rows(stored) : 0,
        StoredTimes.read(stored.getAsJsonObject(TIMES), trained));
  }

  private static @Nullable Timeline timeline(JsonObject stored) {
    JsonArray ends = stored.getAsJsonArray(TIMELINE);
    return ends == null
        ? null
        : new Timeline(
            ends.get(0).getAsDouble(),
            ends.get(1).getAsInt(),
            ends.get(2).getAsDouble(),
            ends.get(3).getAsInt());
  }

  public static String version() {
    return Objects.requireNonNullElse(
        Provenance.class.getPackage().getImplementationVersion(), "development");
  }

  /** As JSON, for what is stored after an update. */
  public String at(int update) {
    json.addProperty("update", update);
    return json.toString();
  }

  /** The number of data rows that a stored provenance tells of. */
  public static int rows(JsonObject stored) {
    String summary = stored.get("dataSummary").getAsString();
    return Integer.parseInt(summary.substring(0, summary.indexOf(' ')));
  }

  /** Enough to tell a person how two sets of data differ. */
  private static String summary(Dataset data) {
    List<String> means = new ArrayList<>();
    data.columns()
        .forEach(
            (name, values) ->
                means.add(
                    name + " " + Text.number(Arrays.stream(values).average().orElseThrow(), 9)));
    return data.rows() + " rows, mean " + Text.list(means);
  }
}
