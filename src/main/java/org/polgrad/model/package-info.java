/** Internal. Problems, policies and their files. It may import core and spi. */
package org.polgrad.model;
