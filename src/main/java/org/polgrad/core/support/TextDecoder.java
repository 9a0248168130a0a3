package org.polgrad.core.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;

/** Turns the bytes of a user's text file into characters, whatever the editor that saved it. */
public final class TextDecoder {
  private static final int BUFFER = 1 << 16;

  private TextDecoder() {}

  /** Reads UTF-8 with or without a mark, UTF-16 in either byte order, or Windows-1252. */
  public static BufferedReader open(InputStream raw) throws IOException {
    // A BufferedInputStream would ask a named pipe for its position, and fail.
    PushbackInputStream in = new PushbackInputStream(raw, 3);
    byte[] head = in.readNBytes(3);
    int first = head.length > 0 ? head[0] & 0xFF : -1;
    int second = head.length > 1 ? head[1] & 0xFF : -1;
    if (first != 0xEF || second != 0xBB) {
      in.unread(head);
    }
    Reader reader;
    if ((first == 0xFF && second == 0xFE) || (first == 0xFE && second == 0xFF)) {
      reader = new InputStreamReader(in, StandardCharsets.UTF_16);
    } else if (first > 0 && second == 0) {
      reader = new InputStreamReader(in, StandardCharsets.UTF_16LE);
    } else if (first == 0 && second > 0) {
      reader = new InputStreamReader(in, StandardCharsets.UTF_16BE);
    } else {
      reader = new Utf8OrWestern(in);
    }
    return new BufferedReader(reader, BUFFER);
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
          out.put(new String(new byte[] {bytes.get()}, Charset.forName("windows-1252")));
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
