/** Today's states in, decisions and their reasons out. */
package org.polgrad.app.act;
