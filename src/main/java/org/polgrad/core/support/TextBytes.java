package org.polgrad.core.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a user's text file, as UTF-8 if it shows or states its encoding. Otherwise they stay
 * as they are, for {@link TextDecoder}.
 */
public final class TextBytes extends BufferedInputStream {
  /** What programs write under these names has more characters than the standards do. */
  private static final Map<String, String> WIDER =
      Map.of(
          "shift[-_]?jis|sjis|cp932", "windows-31j",
          "gb2312|gbk|cp936", "GB18030",
          "euc[-_]?kr|cp949", "x-windows-949",
          "utf[-_]?8([-_]sig|[-_]bom)?", "UTF-8",
          "latin[-_]?1|iso[-_]?8859[-_]1", "windows-1252");

  private final @Nullable Charset charset;

  private TextBytes(InputStream in, @Nullable Charset charset) {
    super(charset == null ? new Unbuffered(in) : new Recoded(in, charset));
    this.charset = charset;
  }

  /** A mark at the start of the file outranks the stated encoding. */
  public static TextBytes of(InputStream raw, @Nullable Charset stated) throws IOException {
    PushbackInputStream in = new PushbackInputStream(raw, 3);
    byte[] head = in.readNBytes(3);
    int first = head.length > 0 ? head[0] & 0xFF : -1;
    int second = head.length > 1 ? head[1] & 0xFF : -1;
    if (first == 0xEF && second == 0xBB) {
      return new TextBytes(in, null);
    }
    in.unread(head);
    if ((first == 0xFF && second == 0xFE) || (first == 0xFE && second == 0xFF)) {
      return new TextBytes(in, StandardCharsets.UTF_16);
    }
    if (first >= 0 && second >= 0 && (first == 0) != (second == 0)) {
      return new TextBytes(in, first == 0 ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE);
    }
    return new TextBytes(in, stated);
  }

  /** The encoding of this name; null if there is none. */
  public static @Nullable Charset named(String name) {
    try {
      return Charset.forName(
          WIDER.entrySet().stream()
              .filter(each -> name.matches("(?i)" + each.getKey()))
              .map(Map.Entry::getValue)
              .findFirst()
              .orElse(name));
    } catch (IllegalArgumentException unknown) {
      return null;
    }
  }

  /** The encoding that was turned into UTF-8, if any. */
  public @Nullable Charset charset() {
    return charset;
  }

  /** To ask a named pipe how much it has would ask for its position, and fail. */
  private static final class Unbuffered extends FilterInputStream {
    Unbuffered(InputStream in) {
      super(in);
    }

    @Override
    public int available() {
      return 0;
    }
  }

  /** Fails on bytes that are not valid in their encoding, unless the file itself has shown that. */
  private static final class Recoded extends InputStream {
    private final Reader reader;
    private final char[] chars = new char[1 << 13];
    private ByteBuffer bytes = ByteBuffer.allocate(0);

    Recoded(InputStream in, Charset charset) {
      reader =
          charset.name().startsWith("UTF-16")
              ? new InputStreamReader(new Unbuffered(in), charset)
              : new InputStreamReader(new Unbuffered(in), charset.newDecoder());
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
      if (!bytes.hasRemaining()) {
        int count = reader.read(chars, 0, chars.length - 1);
        if (count < 0) {
          return -1;
        }
        if (Character.isHighSurrogate(chars[count - 1])) {
          count += Math.max(0, reader.read(chars, count, 1));
        }
        bytes = ByteBuffer.wrap(new String(chars, 0, count).getBytes(UTF_8));
      }
      int count = Math.min(length, bytes.remaining());
      bytes.get(target, offset, count);
      return count;
    }

    @Override
    public void close() throws IOException {
      reader.close();
    }
  }
}
