package org.polgrad.table.format;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PushbackInputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.core.support.TextBytes;
import org.polgrad.core.support.TextDecoder;
import org.polgrad.table.sniff.Header;
import org.polgrad.table.sniff.Layout;
import org.polgrad.table.sniff.RowSource;

/** Tells a file's format from its first bytes, and unpacks it if it is compressed. */
public final class FileFormats implements Closeable {
  /** An archive may hold a compressed file, but no deeper. */
  private static final int MOST_LAYERS = 2;

  private final List<Header.Wanted> wanted;
  private final Layout layout;
  public final List<String> notes = new ArrayList<>();
  private @Nullable FileChannel channel;
  private boolean regularFile;
  private boolean plainText;

  public FileFormats(List<Header.Wanted> wanted, Layout layout) {
    this.wanted = wanted;
    this.layout = layout;
  }

  /** Opens a file, or a folder of Parquet parts. */
  public RowSource open(Path path) throws IOException {
    if (Files.isDirectory(path)) {
      return new ParquetRows(ParquetPart.in(path), path.toString(), wanted, layout);
    }
    FileChannel opened = FileChannel.open(path);
    channel = opened;
    regularFile = Files.isRegularFile(path);
    return open(Channels.newInputStream(opened), path.toString(), 0);
  }

  public RowSource open(InputStream in, String file) throws IOException {
    return open(in, file, 0);
  }

  /** The share of the file's bytes that has been read; 1 if that cannot be told. */
  public double shareRead() throws IOException {
    return channel != null && regularFile && channel.isOpen()
        ? (double) channel.position() / (double) channel.size()
        : 1;
  }

  /** The lines of a text file that is not packed; none for any other. */
  public OptionalLong countLines() throws IOException {
    return channel != null && regularFile && plainText
        ? OptionalLong.of(RowScanner.countLines(channel))
        : OptionalLong.empty();
  }

  @Override
  public void close() throws IOException {
    if (channel != null) {
      channel.close();
    }
  }

  /** A format whose index stands at its end is read in place if it can be, and else from memory. */
  private SeekableByteChannel whole(InputStream in, int layers) throws IOException {
    return channel != null && regularFile && layers == 0
        ? channel
        : new SeekableInMemoryByteChannel(in.readAllBytes());
  }

  private RowSource open(InputStream raw, String file, int layers) throws IOException {
    PushbackInputStream in = new PushbackInputStream(raw, 5);
    if (startsWith(in, 0xD0, 0xCF, 0x11)) {
      throw Place.of(file)
          .error(
              "the file is an old .xls workbook, or has a password",
              "Maybe save it as .xlsx or CSV.");
    }
    if (startsWith(in, 'P', 'A', 'R', '1', 0x15)) {
      SeekableByteChannel bytes = whole(in, layers);
      return new ParquetRows(
          List.of(new ParquetPart(file, Map.of(), () -> bytes)), file, wanted, layout);
    }
    if (startsWith(in, 0x1F, 0x8B) && layers < MOST_LAYERS) {
      return open(new GzipCompressorInputStream(in, true), file, layers + 1);
    }
    if (startsWith(in, 'P', 'K', 3) && layers < MOST_LAYERS) {
      return unzip(whole(in, layers), file, layers + 1);
    }
    TextBytes text = TextBytes.of(in, layout.encoding());
    boolean json = JsonRows.startsJson(text);
    plainText = layers == 0 && text.charset() == null && !json;
    return json
        ? new JsonRows(TextDecoder.open(text), file, wanted, layout)
        : new CsvRows(text, file, wanted, layout);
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
  private RowSource unzip(SeekableByteChannel bytes, String file, int layers) throws IOException {
    ZipFile archive;
    try {
      archive = ZipFile.builder().setSeekableByteChannel(bytes).get();
    } catch (IOException broken) {
      throw Place.of(file)
          .error(
              "the file is not a readable .xlsx workbook or zip archive",
              "Maybe it was cut short; save or fetch it again.");
    }
    if (archive.getEntry("[Content_Types].xml") != null || archive.getEntry("mimetype") != null) {
      for (ZipArchiveEntry member : Collections.list(archive.getEntries())) {
        requireWhole(archive, member, file);
      }
      return new SheetRows(Channels.newInputStream(bytes.position(0)), file, wanted, layout);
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
      if (fitting.isEmpty()) {
        requireWhole(archive, member, file);
      }
      try {
        if (fitting.size() < 2 && archive.canReadEntryData(member)) {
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

  /** The library does not compare a member with its checksum. */
  private static void requireWhole(ZipFile archive, ZipArchiveEntry member, String file) {
    String name = Text.quote(member.getName());
    if (!archive.canReadEntryData(member)) {
      throw Place.of(file)
          .error(
              name + " in the archive has a password, or is packed by a method such as LZMA",
              "Maybe unpack it first, or pack it again with the usual method, Deflate.");
    }
    try (CheckedInputStream in =
        new CheckedInputStream(archive.getInputStream(member), new CRC32())) {
      in.transferTo(OutputStream.nullOutputStream());
      if (in.getChecksum().getValue() != member.getCrc()) {
        throw new ZipException();
      }
    } catch (IOException damaged) {
      throw Place.of(file)
          .error(
              "the file is damaged: " + name + " fails its checksum",
              "Maybe save or fetch it again.");
    }
  }
}
