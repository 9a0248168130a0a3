/** Internal. Starts DJL, with its telemetry off. */
package org.polgrad.core.torch;
