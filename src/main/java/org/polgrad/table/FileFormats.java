package org.polgrad.table;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/** Tells a file's format from its first bytes, and unpacks it if it is compressed. */
final class FileFormats {
  /** An archive may hold a compressed file, but no deeper. */
  private static final int MOST_LAYERS = 2;

  private final List<Header.Wanted> wanted;
  private final Layout layout;
  final List<String> notes = new ArrayList<>();

  FileFormats(List<Header.Wanted> wanted, Layout layout) {
    this.wanted = wanted;
    this.layout = layout;
  }

  RowSource open(InputStream raw, String file, int layers) throws IOException {
    PushbackInputStream in = new PushbackInputStream(raw, 5);
    if (startsWith(in, 0xD0, 0xCF, 0x11)) {
      throw Place.of(file)
          .error(
              "the file is an old .xls workbook, or has a password",
              "Maybe save it as .xlsx or CSV.");
    }
    if (startsWith(in, 'P', 'A', 'R', '1', 0x15)) {
      return new ParquetRows(in.readAllBytes(), file, wanted, layout);
    }
    if (startsWith(in, 0x1F, 0x8B) && layers < MOST_LAYERS) {
      return open(new GzipCompressorInputStream(in, true), file, layers + 1);
    }
    return startsWith(in, 'P', 'K', 3) && layers < MOST_LAYERS
        ? unzip(in.readAllBytes(), file, layers + 1)
        : new CsvRows(in, file, wanted, layout);
  }

  /** Reads no byte more than it must, since a pipe may not have it yet. */
  private static boolean startsWith(PushbackInputStream in, int... magic) throws IOException {
    byte[] head = new byte[magic.length];
    int count = 0;
    boolean same = true;
    while (same && count < magic.length) {
      int next = in.read();
      same = next == magic[count];
      if (next >= 0) {
        head[count++] = (byte) next;
      }
    }
    in.unread(head, 0, count);
    return same;
  }

  /**
   * A workbook is a zip archive too. Of any other, the largest file with the wanted columns is
   * read.
   */
  private RowSource unzip(byte[] bytes, String file, int layers) throws IOException {
    ZipFile archive;
    try {
      archive =
          ZipFile.builder().setSeekableByteChannel(new SeekableInMemoryByteChannel(bytes)).get();
    } catch (IOException broken) {
      throw Place.of(file)
          .error(
              "the file is not a readable .xlsx workbook or zip archive",
              "Maybe it was cut short; save or fetch it again.");
    }
    if (archive.getEntry("[Content_Types].xml") != null || archive.getEntry("mimetype") != null) {
      return new SheetRows(new ByteArrayInputStream(bytes), file, wanted, layout);
    }
    List<ZipArchiveEntry> members =
        Collections.list(archive.getEntries()).stream()
            .filter(
                each -> !each.isDirectory() && !each.getName().matches("(.*/)?(\\.|__MACOSX).*"))
            .toList();
    List<ZipArchiveEntry> named =
        members.stream()
            .filter(each -> ("/" + each.getName()).endsWith("/" + layout.sheet()))
            .toList();
    if (layout.sheet() != null
        && named.isEmpty()
        && members.stream().noneMatch(each -> each.getName().endsWith(".xlsx"))) {
      throw Place.of(file)
          .error(
              "the archive has no file " + Text.quote(layout.sheet()),
              Text.suggest(
                  layout.sheet(), members.stream().map(ZipArchiveEntry::getName).toList()));
    }
    Map<String, RowSource> fitting = new LinkedHashMap<>();
    BadInputException refusal =
        Place.of(file).error("the archive is empty", "Maybe fetch it again.");
    for (ZipArchiveEntry member :
        (named.isEmpty() ? members : named)
            .stream().sorted(Comparator.comparingLong(each -> -each.getSize())).toList()) {
      try {
        if (fitting.size() < 2) {
          fitting.put(member.getName(), open(archive.getInputStream(member), file, layers));
        }
      } catch (BadInputException misfit) {
        refusal =
            member.getSize() == members.stream().mapToLong(ZipArchiveEntry::getSize).max().orElse(0)
                ? misfit
                : refusal;
      }
    }
    List<String> names = List.copyOf(fitting.keySet());
    if (names.isEmpty()) {
      throw refusal;
    }
    if (names.size() > 1) {
      notes.add(
          Text.format(
              "%s: read only %s, though %s has the columns too.%s",
              file,
              Text.quote(names.get(0)),
              Text.quote(names.get(1)),
              layout.advice("'%s.sheet' picks one.")));
    }
    return requireNonNull(fitting.get(names.get(0)));
  }
}
