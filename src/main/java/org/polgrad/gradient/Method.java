package org.polgrad.gradient;

/** How the gradient is estimated, or what stands in for it. */
public enum Method {
  AUTO,
  PATHWISE,
  FORWARD,
  REINFORCE,
  REGENERATIVE,
  ALL_ACTIONS,
  IMITATE,
  FINITE_DIFFERENCE,
  SPSA,
  FIBONACCI,
  KNOWLEDGE_GRADIENT,
  MONTE_CARLO;

  /** Whether it differentiates the transition and the cost. */
  public boolean isPathwise() {
    return this == PATHWISE || this == FORWARD;
  }

  /** Whether it only measures costs. */
  public boolean isDerivativeFree() {
    return this == FINITE_DIFFERENCE || this == SPSA || isSearch();
  }

  /** Whether it names the next weights itself, so that no rate applies. */
  public boolean isSearch() {
    return this == FIBONACCI || this == KNOWLEDGE_GRADIENT || this == MONTE_CARLO;
  }
}
