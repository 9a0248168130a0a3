package org.polgrad.core.graph;

/**
 * A step that is repeated until it changes nothing.
 *
 * @param state the input that stands for the last step's result
 * @param first its value before any step
 */
public record Iteration(Node state, Node first, Node next) {}
