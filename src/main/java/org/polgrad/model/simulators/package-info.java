/** Internal. The simulators that the shipped configs name. */
package org.polgrad.model.simulators;
