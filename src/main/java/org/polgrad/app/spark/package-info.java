/** Runs a sweep's tasks on Apache Spark. Only this package knows Spark. Internal. */
package org.polgrad.app.spark;
