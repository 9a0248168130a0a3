/** Internal. Errors, places in users' files, and text helpers that every layer needs. */
package org.polgrad.core.support;
