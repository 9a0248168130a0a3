/** Public API: what a user implements in Java when the config language cannot state it. */
package org.polgrad.spi;
