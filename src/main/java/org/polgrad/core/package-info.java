/** Internal. The graph and its language. It imports no other group. */
package org.polgrad.core;
