/** Internal. The jobs of a program that embeds Polgrad, in Java or in Python. */
package org.polgrad.app.embed;
