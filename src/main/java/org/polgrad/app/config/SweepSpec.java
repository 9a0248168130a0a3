package org.polgrad.app.config;

import com.google.gson.JsonElement;
import java.util.List;
import org.polgrad.core.support.Place;

/**
 * A config's {@code sweep} section.
 *
 * @param settings every combination to try
 * @param seeds none if only the config's own is wanted
 * @param halving the factor by which each round thins out the settings; 0 to run them all to the
 *     end
 */
public record SweepSpec(Place place, List<List<Choice>> settings, List<Long> seeds, int halving) {
  /** A key with one of its values, as YAML and as JSON. */
  public record Choice(String key, String yaml, JsonElement json, Place place) {
    public ConfigLoader.Setting setting() {
      return new ConfigLoader.Setting(key, yaml, false, place.withKey("").toString());
    }

    /**
     * Whether it changes the problem, so that runs which differ in it cannot be ranked together.
     */
    public boolean isOfProblem() {
      return key.equals("problem") || key.startsWith("problem.");
    }

    public String text() {
      return json.isJsonPrimitive() ? json.getAsString() : yaml;
    }
  }
}
