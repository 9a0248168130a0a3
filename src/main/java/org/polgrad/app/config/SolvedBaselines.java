package org.polgrad.app.config;

import com.google.gson.JsonObject;
import java.util.Map;
import org.polgrad.baseline.BaselineSpec;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Tree;
import org.polgrad.core.yaml.YamlReader;
import org.polgrad.core.yaml.YamlWriter;

/**
 * Puts the answers of {@code solve} into a config, so that many runs need not each find them again.
 */
public final class SolvedBaselines {
  private SolvedBaselines() {}

  /**
   * A rule keeps its tuned parameters, and an exact optimum becomes a value. What is sampled is run
   * again on each run's own paths.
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
        Tree.Mapping stated = (Tree.Mapping) baseline.tree();
        Tree reused = BaselineSpec.read(baseline).baseline().reuse(stated, answer);
        section = section.with(baseline.name(), baseline.name().equals(kept) ? stated : reused);
      }
    }
    return YamlWriter.write(root.with("baselines", section));
  }
}
