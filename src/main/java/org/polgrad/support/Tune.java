package org.polgrad.support;

/** Scratch. */
public final class Tune {
  public static double get(String name, double value) { return Double.parseDouble(System.getProperty("x." + name, "" + value)); }
}
