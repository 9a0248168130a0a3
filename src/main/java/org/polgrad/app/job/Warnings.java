package org.polgrad.app.job;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.polgrad.core.support.BadInputException;
import org.polgrad.learn.loop.Event;
import org.polgrad.learn.loop.Listener;

/** What a job has warned of so far. Its listener hears each warning at once. */
public final class Warnings {
  private final Listener listener;
  private final List<String> all = new ArrayList<>();
  private final List<String> faults = new ArrayList<>();

  public Warnings(Listener listener) {
    this.listener = listener;
  }

  public void add(String text) {
    all.add(text);
    listener.hear(new Event.Warning(text));
  }

  /** Marks the policy's figure as invalid, with a note beside it and a warning. */
  public void invalidate(String note, String reason) {
    faults.add("invalid: " + note);
    add("the policy's figure is invalid: " + reason);
  }

  /** Takes the look-aheads of a policy or a run that is already stored. */
  public void invalidate(Optional<BadInputException> leak) {
    leak.ifPresent(found -> invalidate("sees the future", String.valueOf(found.getMessage())));
  }

  public List<String> all() {
    return List.copyOf(all);
  }

  /** The words that stand beside the policy's figure. */
  public List<String> faults() {
    return List.copyOf(faults);
  }

  Listener listener() {
    return listener;
  }
}
