/** Internal. The rows of delimited text, workbooks, Parquet and JSON, packed or not. */
package org.polgrad.table.format;
