package org.polgrad.engine.simd;

/** The addresses of an elementwise operation. A mask is −1, or width − 1 to repeat a single row. */
final class Operands {
  int out;
  int cells;
  int a;
  int b;
  int c;
  int maskA;
  int maskB;
  int maskC;

  /** Two operands as large as the result. */
  Operands of(int result, int count, int first, int second) {
    out = result;
    cells = count;
    a = first;
    b = second;
    c = second;
    maskA = -1;
    maskB = -1;
    maskC = -1;
    return this;
  }
}
