/** Internal. Estimators of the gradient of a policy's cost. */
package org.polgrad.gradient;
