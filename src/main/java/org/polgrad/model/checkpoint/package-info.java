/** Internal. The files that hold policies. */
package org.polgrad.model.checkpoint;
