/**
 * Polgrad's Java API. {@link org.polgrad.Policy} runs a trained policy, and {@link
 * org.polgrad.Experiment} trains and tests one. This package and {@code org.polgrad.spi} are public
 * and stay compatible; every other package is internal.
 *
 * <p>Bad input throws {@link IllegalArgumentException}, and a run that fails throws {@link
 * IllegalStateException}. The message names the place and the cause.
 */
package org.polgrad;
