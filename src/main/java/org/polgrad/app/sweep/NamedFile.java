package org.polgrad.app.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.Serializable;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.polgrad.core.support.Digests;
import org.polgrad.model.checkpoint.PolicyFile;

/**
 * The bytes behind a path in a config: a file, the policy of a run's folder, or a folder of data.
 *
 * @param parts by their paths within the folder; a single file has the empty one
 */
public record NamedFile(SortedMap<String, byte[]> parts) implements Serializable {
  public static NamedFile read(Path named) throws IOException {
    SortedMap<String, byte[]> parts = new TreeMap<>();
    Path single = PolicyFile.locate(named);
    if (Files.exists(single) || !Files.isDirectory(named)) {
      parts.put("", Files.readAllBytes(single));
      return new NamedFile(parts);
    }
    try (Stream<Path> files = Files.walk(named, FileVisitOption.FOLLOW_LINKS)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        parts.put(named.relativize(file).toString(), Files.readAllBytes(file));
      }
    }
    return new NamedFile(parts);
  }

  String digest() {
    MessageDigest digest = Digests.sha256();
    parts.forEach(
        (name, bytes) -> {
          digest.update(name.getBytes(UTF_8));
          digest.update(bytes);
        });
    return HexFormat.of().formatHex(digest.digest());
  }

  /** Writes a copy at a path at which nothing stands yet. */
  public Path copyTo(Path target) throws IOException {
    for (Map.Entry<String, byte[]> part : parts.entrySet()) {
      Path file = target.resolve(part.getKey());
      Files.createDirectories(requireNonNull(file.getParent()));
      Files.write(file, part.getValue());
    }
    return target;
  }
}
