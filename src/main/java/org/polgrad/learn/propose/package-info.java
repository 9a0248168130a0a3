/** What may be tried on a problem, and the runs that try it. */
package org.polgrad.learn.propose;
