/** Internal. Turns a table's rows into a value for each period of each series. */
package org.polgrad.table.assemble;
