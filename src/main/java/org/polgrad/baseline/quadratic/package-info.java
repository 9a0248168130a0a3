/** Solves linear-quadratic problems. */
package org.polgrad.baseline.quadratic;
