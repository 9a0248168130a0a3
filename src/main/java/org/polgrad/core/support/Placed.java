package org.polgrad.core.support;

/** Something that the user stated somewhere, and that can be refused there. */
public interface Placed {
  Place place();

  default BadInputException error(String cause, String fix) {
    return place().error(cause, fix);
  }
}
