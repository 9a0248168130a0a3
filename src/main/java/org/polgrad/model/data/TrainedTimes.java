package org.polgrad.model.data;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.polgrad.table.time.TimeReading;

/**
 * What a policy's file tells of the times of its training data.
 *
 * @param readings for each file, by its key in the config
 */
public record TrainedTimes(
    @Nullable Timeline timeline, int rows, Map<String, TimeReading> readings) {
  public TimeReading of(String section) {
    return readings.getOrDefault(section, TimeReading.NONE);
  }
}
