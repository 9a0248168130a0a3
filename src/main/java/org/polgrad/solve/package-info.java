/** Internal. Solvers that know nothing of training. */
package org.polgrad.solve;
