/** Internal. Finds users' Java classes by name, and wraps them as functions of the graph. */
package org.polgrad.model.plugin;
