package org.polgrad.learn.loop;

import java.util.function.BiPredicate;

/** Hears a job's events, and may stop its training. */
public interface Listener {
  Listener NONE = event -> {};

  void hear(Event event);

  /** Is asked before each update. */
  default boolean stopsAt(int done, int total) {
    return false;
  }

  /** One that hears the same, and stops where a test of the updates done and planned says. */
  default Listener stoppingAt(BiPredicate<Integer, Integer> test) {
    return new Listener() {
      @Override
      public void hear(Event event) {
        Listener.this.hear(event);
      }

      @Override
      public boolean stopsAt(int done, int total) {
        return test.test(done, total);
      }
    };
  }
}
