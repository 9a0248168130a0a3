/** A run's folder. */
package org.polgrad.app.store;
