/** Internal. A sequential decision problem, compiled to one graph. */
package org.polgrad.model.problem;
