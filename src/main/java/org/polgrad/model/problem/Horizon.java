package org.polgrad.model.problem;

import org.polgrad.core.support.Text;

/**
 * How costs add up over time.
 *
 * @param periods 0 when the horizon is infinite
 */
public record Horizon(int periods, double discount) {
  public boolean isFinite() {
    return periods > 0;
  }

  /** Whether the objective is the long-run average per period. */
  public boolean isAverage() {
    return periods == 0 && discount == 1;
  }

  /** The number of periods after which the rest weighs less than this share of the whole. */
  public int periodsThatMatter(double share) {
    double fading =
        discount < 1 ? Math.ceil(Math.log(share) / Math.log(discount)) : Integer.MAX_VALUE;
    return isFinite() ? periods : (int) Math.max(1, fading);
  }

  public String describe() {
    if (isAverage()) {
      return "long-run average per period";
    }
    String total = discount < 1 ? "total discounted by " + Text.number(discount) : "total";
    return isFinite()
        ? total + " over " + periods + (periods == 1 ? " period" : " periods")
        : total;
  }
}
