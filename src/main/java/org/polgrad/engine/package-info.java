/** Internal. Runs scans: batches of paths, forward and backward. It may import core. */
package org.polgrad.engine;
