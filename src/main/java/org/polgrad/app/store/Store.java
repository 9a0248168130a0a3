package org.polgrad.app.store;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;
import org.polgrad.learn.loop.Metrics;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.checkpoint.StateFile;

/** Where a run keeps what it has done so far. */
public interface Store {
  Store NONE = new Store() {};

  /** Makes the store ready for a run whose input is good. */
  default void open() {}

  /** The state to go on from, if there is one. */
  default @Nullable StateFile resumed(String config) {
    return null;
  }

  /** The best policy of the run that is resumed, if it is there. */
  default @Nullable PolicyFile resumedPolicy() {
    return null;
  }

  default Place place() {
    return Place.of("the saved state");
  }

  /** The notices hear of a lesser file that could not be written. */
  default void save(
      String config, Supplier<StateFile> state, List<Metrics> curve, Consumer<String> notices) {}

  default void save(String config, PolicyFile policy) {}
}
