/**
 * Internal. Seeded random streams, keyed so that any draw can be made again from counters alone.
 */
package org.polgrad.core.random;
