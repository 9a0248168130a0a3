package org.polgrad.gradient;

/** How the gradient is estimated. */
public enum Method {
  AUTO,
  PATHWISE,
  REINFORCE,
  REGENERATIVE,
  ALL_ACTIONS
}
