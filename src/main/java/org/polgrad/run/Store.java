package org.polgrad.run;

import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.polgrad.checkpoint.PolicyFile;
import org.polgrad.checkpoint.StateFile;
import org.polgrad.config.Config;
import org.polgrad.support.Place;
import org.polgrad.train.Metrics;

/** Where a run keeps what it has done so far. */
public interface Store {
  Store NONE = new Store() {};

  /** Makes the store ready for a run whose input is good. */
  default void open() {}

  /** The state to go on from, if there is one. */
  default @Nullable StateFile resumed(Config config) {
    return null;
  }

  default Place place() {
    return Place.of("the saved state");
  }

  default void save(Config config, Supplier<StateFile> state, List<Metrics> curve) {}

  default void save(Config config, PolicyFile policy) {}
}
