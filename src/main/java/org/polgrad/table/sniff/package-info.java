/**
 * Internal. Finds how a table is written: its header, its rows of values and their decimal marks.
 */
package org.polgrad.table.sniff;
