/** A training job, from its start or its saved state. */
package org.polgrad.app.train;
