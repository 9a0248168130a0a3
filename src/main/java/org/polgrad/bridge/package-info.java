/**
 * Internal. Serves the Python package over the standard input and output of a child process. The
 * package holds no logic of the problem. It sends requests as JSON with blocks of bytes, and hears
 * events until the reply comes.
 *
 * <p>A policy's file travels with each request, so a new process can take over. A table in memory
 * is written as Parquet, and read by the one reader of files.
 */
package org.polgrad.bridge;
