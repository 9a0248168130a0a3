package org.polgrad.core.support;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Something that the user gave us cannot be used. The message has place, cause and likely fix. */
public final class BadInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  /** Takes the cause without a final stop, and the fix as a sentence or empty. */
  public BadInputException(Place place, String cause, String fix) {
    super(place + ": " + cause + "." + (fix.isEmpty() ? "" : " " + fix));
  }

  private BadInputException(String message) {
    super(message);
  }

  /** The same with one more sentence. */
  public BadInputException advising(String sentence) {
    return new BadInputException(getMessage() + " " + sentence);
  }

  /** The error for a file that could not be read. */
  public static BadInputException unreadable(Place place, Path file, IOException error) {
    String name = place.file().equals(file.toString()) ? "the file" : "'" + file + "'";
    String reason = Files.isDirectory(file) ? "it is a folder" : Text.reason(error);
    return new BadInputException(
        place, "cannot read " + name + ": " + reason, "Maybe check the path.");
  }

  public static BadInputException unwritable(Place place, Path file, IOException error) {
    String cause = "cannot write '" + file + "': " + Text.reason(error);
    return place.error(cause, "Maybe choose another folder.");
  }
}
