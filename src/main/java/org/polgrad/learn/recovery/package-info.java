/** What training does when a path, an update or a whole run goes wrong. */
package org.polgrad.learn.recovery;
