/** Internal. Fits weights. It may import core, engine, model and simulate. */
package org.polgrad.learn;
