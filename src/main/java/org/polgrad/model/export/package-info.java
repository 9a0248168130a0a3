/** Writes a policy for other runtimes. Internal. */
package org.polgrad.model.export;
