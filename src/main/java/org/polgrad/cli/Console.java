package org.polgrad.cli;

import java.io.InputStream;
import java.io.PrintWriter;

/**
 * The standard streams.
 *
 * @param terminal whether a person watches the error stream
 */
record Console(InputStream in, PrintWriter out, PrintWriter err, boolean terminal) {}
