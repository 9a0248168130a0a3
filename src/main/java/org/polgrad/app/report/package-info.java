/** The page that shows what a run learned. */
package org.polgrad.app.report;
