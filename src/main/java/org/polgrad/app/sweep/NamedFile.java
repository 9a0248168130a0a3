package org.polgrad.app.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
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
    for (Map.Entry<String, Path> part : locate(named).entrySet()) {
      parts.put(part.getKey(), Files.readAllBytes(part.getValue()));
    }
    return new NamedFile(parts);
  }

  /** Of the names and bytes of the parts, which are never held in memory. */
  static String digest(Path named) throws IOException {
    MessageDigest digest = Digests.sha256();
    try (OutputStream sink = new DigestOutputStream(OutputStream.nullOutputStream(), digest)) {
      for (Map.Entry<String, Path> part : locate(named).entrySet()) {
        sink.write(part.getKey().getBytes(UTF_8));
        Files.copy(part.getValue(), sink);
      }
    }
    return HexFormat.of().formatHex(digest.digest());
  }

  private static SortedMap<String, Path> locate(Path named) throws IOException {
    SortedMap<String, Path> parts = new TreeMap<>();
    Path single = PolicyFile.locate(named);
    if (Files.exists(single) || !Files.isDirectory(named)) {
      parts.put("", single);
      return parts;
    }
    try (Stream<Path> files = Files.walk(named, FileVisitOption.FOLLOW_LINKS)) {
      files
          .filter(Files::isRegularFile)
          .forEach(file -> parts.put(named.relativize(file).toString(), file));
    }
    return parts;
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
