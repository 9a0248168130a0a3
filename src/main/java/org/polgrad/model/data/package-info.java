/** Internal. The recorded series that a problem runs on, and their split. */
package org.polgrad.model.data;
