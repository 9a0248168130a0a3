/** Training by measurement: tries several recipes, and goes on with the best. */
package org.polgrad.learn.search;
