/** Internal. Policies: features, scaling, bodies, and the layers that make decisions feasible. */
package org.polgrad.model.policy;
