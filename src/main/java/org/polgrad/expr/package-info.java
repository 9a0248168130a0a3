/** Internal. The expression language: parser, typed graph, derivatives and interpreter. */
package org.polgrad.expr;
