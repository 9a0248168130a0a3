package org.polgrad.app.act;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;

/**
 * One state to decide in.
 *
 * @param cells a value for each of the policy's cells; NaN where none is given yet
 * @param series the cells that name its series in a history of several
 * @param time its text under the history's time, if it has that column
 */
record Situation(double[] cells, List<String> series, @Nullable String time, Place place) {}
