/** Tests a policy beside its baselines. */
package org.polgrad.app.compare;
