/** The distributions that a config can draw from. */
package org.polgrad.core.distribution;
