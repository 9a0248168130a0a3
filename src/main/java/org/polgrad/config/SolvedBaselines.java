package org.polgrad.config;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.Locale;
import java.util.Map;

/**
 * Puts the answers of {@code solve} into a config, so that many runs need not each find them again.
 */
public final class SolvedBaselines {
  private SolvedBaselines() {}

  /**
   * A formula keeps its tuned parameters, and what is costly to solve becomes a value.
   *
   * @param solved the baselines, as {@code solve --json} gives them
   * @param kept the name of one that stays as it is
   */
  public static String writeInto(String yaml, JsonObject solved, String kept) {
    Tree.Mapping root = (Tree.Mapping) YamlReader.read(yaml, "the config", true);
    Tree.Mapping section = new Tree.Mapping(Map.of(), root.place());
    for (Entry baseline : new Entry(root, "", "").get("baselines").children()) {
      JsonObject answer = solved.getAsJsonObject(baseline.name());
      if (answer != null) {
        section =
            section.with(
                baseline.name(),
                baseline.name().equals(kept) ? baseline.tree() : fixed(baseline, answer));
      }
    }
    return YamlWriter.write(root.with("baselines", section));
  }

  private static Tree fixed(Entry baseline, JsonObject answer) {
    String type = baseline.get("type").text().strip().toLowerCase(Locale.ROOT);
    if (type.equals("value") || type.equals("riccati")) {
      return baseline.tree();
    }
    if (type.equals("formula")) {
      Tree.Mapping formula = (Tree.Mapping) baseline.tree();
      return answer.has("parameters")
          ? formula
              .with("parameters", tree(answer.get("parameters")))
              .with("tune", tree(new JsonPrimitive(false)))
          : formula;
    }
    JsonObject value = new JsonObject();
    value.addProperty("type", "value");
    value.add("value", answer.get("objective"));
    value.add("source", answer.get("note"));
    return tree(value);
  }

  private static Tree tree(JsonElement json) {
    return YamlReader.read(json.toString(), "a solved baseline", false);
  }
}
