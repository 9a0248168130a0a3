package org.polgrad.simulate.step;

import java.util.function.UnaryOperator;
import org.polgrad.core.support.Frame;

/**
 * A caller's function from the states of all paths to their decisions.
 *
 * @param madeFeasible whether its answers are actions, which are made feasible as in {@link
 *     Episodes}; otherwise an infeasible one is an error
 */
public record Decider(UnaryOperator<Frame> function, boolean madeFeasible) {}
