/** Many runs of one config, here or on a cluster. Internal. */
package org.polgrad.app.sweep;
