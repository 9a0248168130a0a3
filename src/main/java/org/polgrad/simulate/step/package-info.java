/** Internal. Runs paths one period at a time, for decisions that are made outside the graph. */
package org.polgrad.simulate.step;
