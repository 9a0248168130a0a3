package org.polgrad.core.support;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Eight bytes of text at a time, as a long whose lowest byte is the first. */
public final class ByteWords {
  public static final long EACH_BYTE = 0x0101010101010101L;

  private static final long LOW_BITS = 0x7F7F7F7F7F7F7F7FL;
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private ByteWords() {}

  public static long at(byte[] text, int index) {
    return (long) LONGS.get(text, index);
  }

  /** The high bit of each byte that equals an ASCII sign. */
  public static long matches(long word, int sign) {
    long differences = word ^ (sign * EACH_BYTE);
    return ~(((differences & LOW_BITS) + LOW_BITS) | differences | LOW_BITS);
  }
}
