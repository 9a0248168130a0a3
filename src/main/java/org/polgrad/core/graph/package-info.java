/** The expression graph, its derivatives and its interpreter. */
package org.polgrad.core.graph;
