/** Internal. Reads the wanted columns of a table from a file of any format. */
package org.polgrad.table;
