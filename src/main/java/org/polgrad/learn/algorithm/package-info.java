/** The ways to fit weights, each with its options, window and step. */
package org.polgrad.learn.algorithm;
