package org.polgrad.simulate.evaluate;

import org.polgrad.model.problem.Target;
import org.polgrad.simulate.paths.Interval;

/** What a sample shows of a requirement, from the best to the worst. */
public enum Attainment {
  MET("met", ""),
  NOT_DECIDED("not decided", "may miss a requirement"),
  MISSED("missed", "misses a requirement");

  /** A level may be missed by this share of itself in float32. */
  private static final double ROUNDING = 1e-6;

  public final String words;

  /** What stands beside a row of a table. */
  public final String remark;

  Attainment(String words, String remark) {
    this.words = words;
    this.remark = remark;
  }

  /**
   * A requirement that binds is met with nothing to spare, so its interval holds the level. That
   * counts as met only if the interval rules out any miss beyond the target's tolerance.
   */
  public static Attainment of(Target target, Interval reached) {
    Interval miss =
        new Interval(reached.low() - target.level(), reached.high() - target.level())
            .times(target.side());
    if (miss.low() > ROUNDING * Math.abs(target.level())) {
      return MISSED;
    }
    return miss.high() <= target.tolerance() ? MET : NOT_DECIDED;
  }
}
