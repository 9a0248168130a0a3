/** Internal. Reads tables and recorded series from files as people save them. */
package org.polgrad.model.data;
