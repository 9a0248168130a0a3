/** Internal. Linear constraints on decisions, and exact projections onto them. */
package org.polgrad.model.constraint;
