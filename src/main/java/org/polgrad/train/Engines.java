package org.polgrad.train;

import org.polgrad.engine.Engine;

/**
 * The engines of one run.
 *
 * @param main trains and evaluates
 * @param scout runs the many small pilot rollouts, on which dispatch to tensors would take seconds
 */
public record Engines(Engine main, Engine scout) implements AutoCloseable {
  @Override
  public void close() {
    main.close();
    scout.close();
  }
}
