package org.polgrad.expr;

import org.polgrad.support.BadInputException;
import org.polgrad.support.Place;
import org.polgrad.support.Text;

/** The text of a config expression and where it stands. */
public record Source(Place place, String text) {
  /** An error about this expression. */
  public BadInputException error(String cause, String fix) {
    return new BadInputException(place, "in " + Text.quote(text) + ", " + cause, fix);
  }

  @Override
  public String toString() {
    return Text.quote(text) + " (" + place + ")";
  }
}
