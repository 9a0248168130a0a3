/** The rules of the search among candidates. They know nothing of how a policy is made. */
package org.polgrad.learn.standings;
