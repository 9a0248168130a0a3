package org.polgrad.table.time;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;

/** The column with each row's time, or the columns of its parts. */
public record TimeSpec(
    List<String> from, @Nullable DateOrder order, @Nullable TimeFormat format, Place place) {}
