/** What every job starts from. */
package org.polgrad.app.job;
