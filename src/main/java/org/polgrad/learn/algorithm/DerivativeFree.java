package org.polgrad.learn.algorithm;

import org.polgrad.simulate.Window;

/** An algorithm that only measures costs, so that jumps do not mislead it. */
public interface DerivativeFree extends Algorithm {
  @Override
  default boolean isDerivativeFree() {
    return true;
  }

  @Override
  default boolean cutsFiniteHorizons() {
    return false;
  }

  @Override
  default Window window(WindowChoice windows) {
    return windows.representative(0);
  }
}
