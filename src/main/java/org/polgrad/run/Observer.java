package org.polgrad.run;

import org.polgrad.train.Listener;

/** Hears what a job is doing. */
public interface Observer extends Listener {
  Observer SILENT = new Observer() {};

  default void notice(String text) {}

  default void warning(String text) {}

  /** Training is over, one way or another. */
  default void trained() {}
}
