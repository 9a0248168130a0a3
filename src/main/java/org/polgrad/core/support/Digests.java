package org.polgrad.core.support;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Collection;
import java.util.HexFormat;

/** Fingerprints of text and numbers. */
public final class Digests {
  private Digests() {}

  public static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException("every JVM has SHA-256", impossible);
    }
  }

  /** The hash of some arrays, in hexadecimal. */
  public static String of(Collection<double[]> arrays) {
    MessageDigest digest = sha256();
    arrays.forEach(values -> update(digest, values));
    return HexFormat.of().formatHex(digest.digest());
  }

  public static String of(byte[] bytes) {
    return HexFormat.of().formatHex(sha256().digest(bytes));
  }

  /** Adds numbers as little-endian float64. */
  public static void update(MessageDigest digest, double[] values) {
    int block = Math.min(values.length, 1 << 13);
    ByteBuffer bytes = ByteBuffer.allocate(8 * block).order(ByteOrder.LITTLE_ENDIAN);
    for (int from = 0; from < values.length; from += block) {
      int count = Math.min(block, values.length - from);
      bytes.asDoubleBuffer().put(values, from, count);
      digest.update(bytes.array(), 0, 8 * count);
    }
  }
}
