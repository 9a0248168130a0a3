package org.polgrad.model.data;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.table.assemble.FileReading;

/** The times that some data cover, if they have any, and how each of their files was read. */
public record Origin(@Nullable Timeline timeline, List<FileReading> files) {
  static final Origin NONE = new Origin(null, List.of());
}
