package org.polgrad.constraint;

import org.polgrad.expr.Node;
import org.polgrad.expr.Source;

/**
 * One linear constraint: coefficients · x ≤ limit, or = limit.
 *
 * @param variables the elements of the decision vector that it reads
 * @param coefficients one for each of them
 */
public record Row(
    int[] variables, Node coefficients, Node limit, boolean equality, Source source) {}
