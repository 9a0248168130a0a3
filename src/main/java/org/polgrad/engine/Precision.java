package org.polgrad.engine;

/** The width of an engine's numbers. */
public enum Precision {
  FLOAT32,
  FLOAT64
}
