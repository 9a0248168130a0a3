/** The training loop: estimate, update, validate, select. */
package org.polgrad.learn.loop;
