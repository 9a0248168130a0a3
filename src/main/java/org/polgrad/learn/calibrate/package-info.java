/** Measures the units of decisions, features, costs and steps. */
package org.polgrad.learn.calibrate;
