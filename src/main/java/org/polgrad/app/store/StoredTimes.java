package org.polgrad.app.store;

import com.google.gson.JsonObject;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.polgrad.model.data.DataSpec;
import org.polgrad.table.assemble.FileReading;
import org.polgrad.table.assemble.FileSpec;
import org.polgrad.table.time.ClockNumbers;
import org.polgrad.table.time.ClockZone;
import org.polgrad.table.time.DateOrder;
import org.polgrad.table.time.Step;
import org.polgrad.table.time.TimeReading;

/** The part of a provenance that says how the times of each data file were read. */
final class StoredTimes {
  private StoredTimes() {}

  static JsonObject toJson(List<FileReading> files) {
    JsonObject all = new JsonObject();
    files.forEach(file -> all.add(file.section(), toJson(file.times())));
    return all;
  }

  private static JsonObject toJson(TimeReading reading) {
    JsonObject json = new JsonObject();
    if (reading.even()) {
      json.addProperty("step", reading.step().toString());
    }
    ClockZone zone = reading.zone();
    if (zone != null) {
      json.addProperty("zone", zone.id());
      json.addProperty("zoneFrom", zone.first());
      json.addProperty("zoneTo", zone.last());
    }
    Optional.ofNullable(reading.order())
        .ifPresent(order -> json.addProperty("order", order.name()));
    ClockNumbers clock = reading.clock();
    if (clock != null) {
      json.addProperty("clock", clock.kind().name());
      json.addProperty("clockPeriods", clock.periods());
      json.addProperty("clockFirst", clock.first());
    }
    json.addProperty("numbering", reading.numbering().name());
    return json;
  }

  /** Takes null for a policy of a release that stored none, and the data that it was trained on. */
  static Map<String, TimeReading> read(@Nullable JsonObject all, DataSpec trained) {
    Map<String, TimeReading> readings = new HashMap<>();
    for (FileSpec file : trained.files()) {
      String section = file.layout().section();
      readings.put(
          section,
          all != null && all.has(section)
              ? read(all.getAsJsonObject(section))
              : TimeReading.ofEarlierRelease(
                  file.file().toString().matches("(?i).*\\.(parquet|parq|pq|pqt)(\\.\\w+)?")));
    }
    return readings;
  }

  private static TimeReading read(JsonObject json) {
    Step step = json.has("step") ? Step.parse(json.get("step").getAsString()) : null;
    return new TimeReading(
        Objects.requireNonNullElse(step, Step.UNKNOWN),
        step != null,
        json.has("zone")
            ? new ClockZone(
                json.get("zone").getAsString(),
                json.get("zoneFrom").getAsDouble(),
                json.get("zoneTo").getAsDouble())
            : null,
        json.has("order") ? DateOrder.valueOf(json.get("order").getAsString()) : null,
        json.has("clock")
            ? new ClockNumbers(
                ClockNumbers.Kind.valueOf(json.get("clock").getAsString()),
                json.get("clockPeriods").getAsInt(),
                json.get("clockFirst").getAsInt())
            : null,
        TimeReading.Numbering.valueOf(json.get("numbering").getAsString()));
  }
}
