package org.polgrad.core.random;

import org.apache.commons.rng.UniformRandomProvider;

/**
 * SplitMix64 (Steele, Lea and Flood) that can jump to any key without allocating, which no library
 * generator can. Each draw of each path in each period starts from a key of its own.
 */
public final class KeyedRandom implements UniformRandomProvider {
  private static final long GOLDEN_GAMMA = 0x9E3779B97F4A7C15L;

  private long state;

  public KeyedRandom(long key) {
    state = key;
  }

  /** The key of a numbered child of a key. */
  public static long derive(long key, long child) {
    return mix(key + (child + 1) * GOLDEN_GAMMA);
  }

  /** A number for a stream's name. */
  public static long hash(String name) {
    long hash = 0;
    for (int i = 0; i < name.length(); i++) {
      hash = derive(hash, name.charAt(i));
    }
    return hash;
  }

  public void restart(long key) {
    state = key;
  }

  @Override
  public long nextLong() {
    state += GOLDEN_GAMMA;
    return mix(state);
  }

  /** Uniform on the open interval from 0 to 1. */
  public double nextOpen() {
    return ((double) (nextLong() >>> 12) + 0.5) * 0x1p-52;
  }

  private static long mix(long value) {
    long z = (value ^ (value >>> 30)) * 0xBF58476D1CE4E5B9L;
    z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
    return z ^ (z >>> 31);
  }

  /** The key from which {@link #restart} goes on with the same numbers. */
  public long position() {
    return state;
  }
}
