package org.polgrad.engine;

/**
 * The engines of one run.
 *
 * @param main trains and evaluates
 * @param probing runs the many small probe rollouts, on which dispatch to tensors would take
 *     seconds
 */
public record Engines(Engine main, Engine probing) implements AutoCloseable {
  @Override
  public void close() {
    main.close();
    probing.close();
  }
}
