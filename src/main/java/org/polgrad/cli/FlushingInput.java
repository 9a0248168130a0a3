package org.polgrad.cli;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.PrintWriter;

/** Standard input that sends pending output before it waits, so a program can ask row by row. */
final class FlushingInput extends FilterInputStream {
  private final PrintWriter out;

  FlushingInput(Console console) {
    super(console.in());
    this.out = console.out();
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    // This flushes. Once nobody reads the output, there is no point in reading on.
    return out.checkError() ? -1 : super.read(target, offset, length);
  }
}
