package org.polgrad.core.support;

import java.io.IOException;
import java.nio.file.Path;

/** The input was valid, but the run could not finish. */
public final class RunFailedException extends IllegalStateException {
  private static final long serialVersionUID = 1L;

  public RunFailedException(String message) {
    super(message);
  }

  public RunFailedException(String message, Throwable cause) {
    super(message, cause);
  }

  /** The error for a file that could not be written. */
  public static RunFailedException unwritable(Path file, IOException error) {
    return new RunFailedException(
        "cannot write '" + file + "': " + Text.reason(error) + ".", error);
  }
}
