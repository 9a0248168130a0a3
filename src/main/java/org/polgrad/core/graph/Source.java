package org.polgrad.core.graph;

import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/** The text of a config expression and where it stands. */
public record Source(Place place, String text) {
  /** An error about this expression. */
  public BadInputException error(String cause, String fix) {
    return place.error("in " + Text.quote(text) + ", " + cause, fix);
  }

  @Override
  public String toString() {
    return Text.quote(text) + " (" + place + ")";
  }
}
