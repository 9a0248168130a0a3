package org.polgrad.baseline;

import org.polgrad.expr.Expression;
import org.polgrad.policy.PolicySpec;
import org.polgrad.support.Place;

/** One entry of a config's {@code baselines} section. */
public sealed interface BaselineSpec {
  String name();

  /** A number from elsewhere. */
  record Known(String name, Expression value, String source) implements BaselineSpec {}

  record Rule(String name, PolicySpec policy, boolean tune) implements BaselineSpec {}

  record LinearQuadratic(String name, Place place) implements BaselineSpec {}
}
