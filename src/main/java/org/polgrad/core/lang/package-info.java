/** Parses expressions, and compiles them to the graph. */
package org.polgrad.core.lang;
