/** Describes and tests a config without training. */
package org.polgrad.app.check;
