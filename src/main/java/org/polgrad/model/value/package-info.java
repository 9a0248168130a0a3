/** The learned cost that follows a state. */
package org.polgrad.model.value;
