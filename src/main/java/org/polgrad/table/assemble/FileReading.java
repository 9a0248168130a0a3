package org.polgrad.table.assemble;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.polgrad.table.sniff.Dialect;
import org.polgrad.table.time.TimeReading;

/**
 * How one file of the data was read.
 *
 * @param section its key in the config
 */
public record FileReading(String section, Path file, Dialect dialect, TimeReading times) {
  public static FileReading of(Records records) {
    FileSpec spec = records.spec();
    return new FileReading(
        spec.layout().section(), spec.file(), records.cells().dialect(), records.times().reading());
  }

  public String describe() {
    return file.getFileName()
        + ": "
        + String.join(
            ", ", Stream.concat(dialect.describe().stream(), times.describe().stream()).toList());
  }
}
