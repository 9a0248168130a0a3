/** Internal. Joins a problem and a policy into a scan that an engine can run. */
package org.polgrad.simulation;
