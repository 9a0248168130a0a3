package org.polgrad.spi;

/**
 * What {@link Simulator} and {@link DifferentiableSimulator} share. The config declares the state
 * and the decisions; a model sees each as one vector, in the config's order. A categorical decision
 * is the index of its choice.
 */
public interface Model {
  /** The name by which {@code problem.simulator} asks for it. */
  String name();

  /** The number of elements in the whole state. */
  int stateSize();

  /** The number of elements in all decisions. */
  int decisionSize();

  /** Whether a step gives a reward to maximise. By default it gives a cost. */
  default boolean givesReward() {
    return false;
  }
}
