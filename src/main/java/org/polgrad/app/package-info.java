/** Internal. From a config to a result. It may import every other group. */
package org.polgrad.app;
