package org.polgrad.engine.simd;

/** One elementwise operation on float32 cells. */
interface Kernel {
  void run(float[] memory, Operands at);
}
