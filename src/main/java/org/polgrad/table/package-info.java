/**
 * Internal. Reads files into columns: their formats, headers, numbers and times, and joins between
 * them.
 */
package org.polgrad.table;
