/** Internal. Measures policies on fresh paths, with confidence intervals. */
package org.polgrad.simulate.evaluate;
