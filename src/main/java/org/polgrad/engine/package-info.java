/** Internal. What an engine does: roll a batch of paths forward and backward. */
package org.polgrad.engine;
