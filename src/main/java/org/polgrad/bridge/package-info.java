/** Internal. Serves the Python package over the standard input and output of a child process. */
package org.polgrad.bridge;
