/** Linear programs derived from the graph: the hindsight bound, and the rolling plan. */
package org.polgrad.solve.linear;
