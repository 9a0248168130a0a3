package org.polgrad.run;

import com.google.gson.JsonObject;
import java.util.Objects;
import org.polgrad.engine.Engine;
import org.polgrad.support.Text;

/** How a policy was made. It holds no time of day, so that equal runs give equal files. */
public final class Provenance {
  private Provenance() {}

  public static String version() {
    return Objects.requireNonNullElse(
        Provenance.class.getPackage().getImplementationVersion(), "development");
  }

  static String of(Study study, Engine engine, int update) {
    JsonObject json = new JsonObject();
    json.addProperty("polgrad", version());
    json.addProperty("engine", engine.name());
    json.addProperty("device", engine.device());
    json.addProperty("precision", Text.word(engine.precision()));
    json.addProperty("seed", study.config.training().seed());
    json.addProperty("update", update);
    if (study.problem.data() != null) {
      json.addProperty("data", study.fingerprint());
      json.addProperty("dataSummary", study.dataSummary());
    }
    if (study.examples != null) {
      json.addProperty("examples", study.examples);
    }
    return json.toString();
  }
}
