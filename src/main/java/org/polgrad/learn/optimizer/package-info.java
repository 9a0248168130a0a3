/** Internal. Update rules, as pure functions of explicit state. */
package org.polgrad.learn.optimizer;
