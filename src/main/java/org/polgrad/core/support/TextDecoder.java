package org.polgrad.core.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/** Turns the bytes of a user's text file into characters, whatever the editor that saved it. */
public final class TextDecoder {
  private static final int BUFFER = 1 << 16;

  private TextDecoder() {}

  /** Reads UTF-8 with or without a mark, UTF-16 in either byte order, or Windows-1252. */
  public static BufferedReader open(InputStream raw) throws IOException {
    return new BufferedReader(new Utf8OrWestern(TextBytes.of(raw, null)), BUFFER);
  }

  /** A part of {@link TextBytes} as text. */
  public static String decode(byte[] bytes, int from, int to) {
    String text = new String(bytes, from, to - from, UTF_8);
    if (text.indexOf('\uFFFD') < 0) {
      return text;
    }
    ByteBuffer in = ByteBuffer.wrap(bytes, from, to - from);
    CharBuffer out = CharBuffer.allocate(to - from);
    CharsetDecoder decoder = UTF_8.newDecoder();
    while (decoder.decode(in, out, true).isError()) {
      out.put(western(in.get()));
    }
    return out.flip().toString();
  }

  private static String western(byte sign) {
    return new String(new byte[] {sign}, Charset.forName("windows-1252"));
  }

  /**
   * Decodes UTF-8, and takes any byte that is not valid UTF-8 as Windows-1252. Works on streams.
   */
  private static final class Utf8OrWestern extends Reader {
    private final InputStream in;
    private final CharsetDecoder decoder = UTF_8.newDecoder();
    private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER).flip();
    private boolean ended;

    Utf8OrWestern(InputStream in) {
      this.in = in;
    }

    @Override
    public int read(char[] target, int offset, int length) throws IOException {
      CharBuffer out = CharBuffer.wrap(target, offset, length);
      while (true) {
        CoderResult result = decoder.decode(bytes, out, ended);
        if (result.isError() && out.hasRemaining()) {
          out.put(western(bytes.get()));
        } else if (out.position() > offset || result.isOverflow()) {
          return out.position() - offset;
        } else if (ended) {
          return -1;
        } else {
          bytes.compact();
          int count = in.read(bytes.array(), bytes.position(), bytes.remaining());
          ended = count < 0;
          bytes.position(bytes.position() + Math.max(count, 0)).flip();
        }
      }
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
