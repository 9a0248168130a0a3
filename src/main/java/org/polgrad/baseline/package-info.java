/** Internal. Optima and bounds. It may import every group but app. */
package org.polgrad.baseline;
