/** Short rollouts that record every period, to measure units and memory. */
package org.polgrad.simulate.probe;
