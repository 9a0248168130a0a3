/**
 * Internal. The perfect-information bound: a linear program for each path, derived from the graph.
 */
package org.polgrad.baseline.hindsight;
