/** Internal. Whole jobs: check, train, solve, evaluate, act. */
package org.polgrad.run;
