/** Solves linear-quadratic problems. */
package org.polgrad.solve.quadratic;
