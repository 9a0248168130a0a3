package org.polgrad.model.constraint;

import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Source;

/**
 * One linear constraint: coefficients · x ≤ limit, or = limit.
 *
 * @param variables the elements of the decision vector that it reads
 * @param coefficients one for each of them
 */
public record Row(
    int[] variables, Node coefficients, Node limit, boolean equality, Source source) {}
