package org.polgrad.model.problem;

import org.polgrad.core.support.Place;

/**
 * A level that a metric must reach in expectation.
 *
 * @param metric its position among the metrics
 * @param side 1 if the metric must be at most the level, and −1 if at least
 */
public record Target(String text, Place place, int metric, int side, double level) {
  /**
   * A miss that nobody would mind: 1% of the level, and for a share at most 5% of what it lacks of
   * 1.
   */
  public double tolerance() {
    double usual = 0.01 * Math.abs(level);
    return level > 0 && level <= 1 ? Math.min(usual, 0.05 * (1 - level)) : usual;
  }
}
