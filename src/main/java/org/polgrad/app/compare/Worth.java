package org.polgrad.app.compare;

import org.jspecify.annotations.Nullable;
import org.polgrad.simulate.evaluate.Measures;

/**
 * How the best objective changes for one more unit of a constant.
 *
 * @param now the constant's value
 * @param estimate absent if there is none, for the reason in the note
 */
public record Worth(String name, double now, Measures.@Nullable Estimate estimate, String note) {}
