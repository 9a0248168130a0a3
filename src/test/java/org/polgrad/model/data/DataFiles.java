package org.polgrad.model.data;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.testing.Fixtures;

/** Reads a data section whose files are given as text, with ~ for a line end. */
record DataFiles(Path folder) {
  Path write(String name, String text) {
    return Fixtures.write(folder.resolve(name), text.replace('~', '\n'));
  }

  /** Takes the keys beside 'file'. */
  Dataset read(String text, String keys) {
    return read(write("d.csv", text), keys);
  }

  Dataset read(Path file, String keys) {
    return DatasetReader.read(
        ConfigLoader.load(config(file, keys, ""), List.of()).problem().data());
  }

  /** A problem whose policy is a formula, so that act shows what it reads. */
  Path config(Path file, String keys, String formula) {
    return write(
        "c.yaml",
        "problem: {data: {file: '%s', %s}, decisions: {x: {}}, cost: x, horizon: infinite}~evaluation: {improvement: false}~%s"
            .formatted(
                file.toAbsolutePath(),
                keys,
                formula.isEmpty() ? "" : "policy: {decisions: {x: '" + formula + "'}}"));
  }

  static double[] numbers(String text) {
    return Stream.of(text.split(" ")).mapToDouble(Double::parseDouble).toArray();
  }
}
