package org.polgrad.app.config;

import java.util.List;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.model.problem.ProblemSpec;

/** How an earlier run was made, from the config that its files hold. */
public record StoredSections(ProblemSpec problem, TrainingSpec training) {
  public static StoredSections of(String yaml) {
    Config config = ConfigLoader.parse(yaml, "the stored config", List.of());
    return new StoredSections(config.problem(), config.training());
  }
}
