package org.polgrad.app.page;

/** A picture on a page. */
public sealed interface Figure permits Bars, Chart, HeatMap {
  /** Inline SVG or HTML, and any key to its colours. */
  String html();
}
