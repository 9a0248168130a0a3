package org.polgrad.core.support;

/**
 * Where something stands in a user's input.
 *
 * @param file a file name or a command-line flag
 * @param line counted from 1; 0 when there is none
 * @param key the config key or column; empty when there is none
 */
public record Place(String file, int line, String key) {
  public static Place of(Object file) {
    return new Place(file.toString(), 0, "");
  }

  public Place withKey(String other) {
    return new Place(file, line, other);
  }

  /** Takes the cause without a final stop, and the fix as a sentence or empty. */
  public BadInputException error(String cause, String fix) {
    return new BadInputException(this, cause, fix);
  }

  @Override
  public String toString() {
    return file + (line > 0 ? ":" + line : "") + (key.isEmpty() ? "" : ": " + key);
  }
}
