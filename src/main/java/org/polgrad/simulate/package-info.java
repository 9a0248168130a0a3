/** Internal. Runs and measures a policy. It may import core, engine and model. */
package org.polgrad.simulate;
