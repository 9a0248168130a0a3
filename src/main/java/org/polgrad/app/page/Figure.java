package org.polgrad.app.page;

/** A picture on a page. */
public sealed interface Figure permits Chart, HeatMap {
  /** Inline SVG, and any key to its colours. */
  String html();
}
