/**
 * Internal. A problem's finite model, enumerated from its graph, and the solvers that work on it.
 */
package org.polgrad.solve.finite;
