/** Internal. Where paths come from, and what a sample of their costs says. */
package org.polgrad.simulate.paths;
