/** Internal. The training loop: calibrate, estimate, update, validate. */
package org.polgrad.train;
