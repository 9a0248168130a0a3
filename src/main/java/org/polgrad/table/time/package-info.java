/** Internal. Times as files spell them, and the steps between them. */
package org.polgrad.table.time;
