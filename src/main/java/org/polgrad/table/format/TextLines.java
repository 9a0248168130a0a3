package org.polgrad.table.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.TextBytes;
import org.polgrad.core.support.TextDecoder;

/** The lines of a text table. Anything else, such as a web page, is refused. */
public final class TextLines {
  private static final int MAX_LINE = 1 << 22;
  private static final Pattern MARKUP =
      Pattern.compile("(?is)\\s*<(!doctype|!--|\\?xml|html|head|body|meta|table|div).*");
  private static final Pattern JSON =
      Pattern.compile("(?s)\\s*(\\{\\s*(\".*)?|\\[\\s*([{\\[].*)?)");

  public record Line(String text, int number) {}

  final TextBytes bytes;
  private final String file;
  private final int skipped;
  private int linesRead;
  private boolean begun;
  private boolean western;
  private byte[] line = new byte[256];

  /** Takes the number of first lines in which a quote opens no cell. */
  public TextLines(TextBytes bytes, String file, int skipped) {
    this.bytes = bytes;
    this.file = file;
    this.skipped = skipped;
  }

  int count() {
    return linesRead;
  }

  public @Nullable Line next() throws IOException {
    Line next = readLine();
    if (next != null && !begun) {
      requireTable(next.text());
      begun = !next.text().isBlank();
    }
    return next;
  }

  private void requireTable(String first) {
    boolean markup = MARKUP.matcher(first).matches();
    if (markup || JSON.matcher(first).matches()) {
      throw Place.of(file)
          .error(
              "the file is " + (markup ? "HTML or XML" : "JSON") + ", not a table",
              markup
                  ? "Maybe a web page was saved in place of its download. Otherwise, save it as"
                      + " CSV."
                  : "Maybe convert it to CSV or Parquet.");
    }
  }

  /** One line, or several when a quoted cell holds a line end. */
  private @Nullable Line readLine() throws IOException {
    int length = 0;
    int number = linesRead + 1;
    boolean quoted = false;
    int previous = ',';
    for (int c = bytes.read(); c >= 0; previous = c, c = bytes.read()) {
      if (c == 0 || length > MAX_LINE) {
        throw Place.of(file).error("the file is not a text table", "Maybe save it as CSV.");
      }
      if (c == '"' && number > skipped && !(length > 0 && line[0] == '#')) {
        quoted = !quoted && "\"\t;,|".indexOf(previous) >= 0;
      }
      if (c == '\r') {
        bytes.mark(1);
        if (bytes.read() != '\n') {
          bytes.reset();
        }
      }
      if (c == '\r' || c == '\n') {
        linesRead++;
        if (!quoted) {
          return decoded(length, number);
        }
      }
      line = length < line.length ? line : Arrays.copyOf(line, 2 * length);
      line[length++] = (byte) c;
    }
    linesRead++;
    return length == 0 ? null : decoded(length, number);
  }

  private Line decoded(int length, int number) {
    String text = TextDecoder.decode(line, 0, length);
    western = western || text.getBytes(UTF_8).length != length;
    return new Line(text, number);
  }

  /** As far as these lines show it. */
  String encoding() {
    Charset charset = bytes.charset();
    return charset != null ? charset.name() : western ? "Windows-1252" : "UTF-8";
  }
}
