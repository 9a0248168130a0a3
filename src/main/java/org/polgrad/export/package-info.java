/** Writes a policy for other runtimes. Internal. */
package org.polgrad.export;
