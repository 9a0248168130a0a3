package org.polgrad.cli;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Turns Ctrl-C into a request to stop, and holds the process open until training has saved its
 * state.
 */
final class Interruption implements AutoCloseable {
  private static final int PATIENCE_SECONDS = 30;
  private final CountDownLatch finished = new CountDownLatch(1);
  private final Thread hook = new Thread(this::await, "polgrad-interruption");
  private volatile boolean requested;
  private volatile boolean training;

  Interruption() {
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /** Training asks this before each update. */
  boolean isRequested() {
    training = true;
    return requested;
  }

  /** Says that there is nothing more to save, unless a stop has been asked for. */
  void release() {
    training = requested;
  }

  private void await() {
    requested = true;
    try {
      if (training && !finished.await(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
        System.err.println("Stopped; the state of the last validation is kept.");
      }
    } catch (InterruptedException again) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() {
    finished.countDown();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException shuttingDown) {
      requested = true;
    }
  }
}
