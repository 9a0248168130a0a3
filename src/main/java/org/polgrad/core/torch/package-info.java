/**
 * Internal. Starts DJL, with its telemetry off: otherwise it calls a cloud metadata address. DJL
 * also takes the CPU's natives whenever it sees them, and loads every library beside CUDA's. So
 * Natives hides the first, and leaves out the one for InfiniBand.
 */
package org.polgrad.core.torch;
