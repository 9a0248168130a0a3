package org.polgrad.bridge;

import org.polgrad.app.compare.Result;
import org.polgrad.learn.loop.Event;
import org.polgrad.learn.loop.Listener;

/** Passes a job's warnings and progress on to the parent, and its cancellation back. */
final class Events implements Listener {
  private final Bridge bridge;
  private int percent = -1;

  Events(Bridge bridge) {
    this.bridge = bridge;
  }

  @Override
  public void hear(Event event) {
    if (event instanceof Event.Warning warning) {
      warn(warning.text());
    } else if (event instanceof Event.Updated count && (int) (100 * count.share()) > percent) {
      percent = (int) (100 * count.share());
      bridge.send(Message.of("progress").with("percent", percent));
    } else if (event instanceof Event.Validated validated) {
      bridge.send(
          Message.of("validated").with("objective", Result.number(validated.row().validation())));
    } else if (event instanceof Event.TrainingEnded) {
      bridge.send(Message.of("trained"));
    }
  }

  void warn(String text) {
    bridge.send(Message.of("warning").with("text", text));
  }

  @Override
  public boolean stopsAt(int done, int total) {
    return bridge.isCancelled();
  }
}
