package org.polgrad.table;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.TextDecoder;

/** The lines of a text table. Anything else, such as a web page, is refused. */
final class TextLines {
  private static final int MAX_LINE = 1 << 22;
  private static final Pattern MARKUP =
      Pattern.compile("(?is)\\s*<(!doctype|!--|\\?xml|html|head|body|meta|table|div).*");
  private static final Pattern JSON =
      Pattern.compile("(?s)\\s*(\\{\\s*(\".*)?|\\[\\s*([{\\[].*)?)");

  record Line(String text, int number) {}

  final BufferedReader reader;
  private final String file;
  private final int skipped;
  private int linesRead;
  private boolean begun;

  /** Takes the number of first lines in which a quote opens no cell. */
  TextLines(InputStream in, String file, int skipped) throws IOException {
    this.reader = TextDecoder.open(in);
    this.file = file;
    this.skipped = skipped;
  }

  int count() {
    return linesRead;
  }

  @Nullable Line next() throws IOException {
    Line line = readLine();
    if (line != null && !begun) {
      requireTable(line.text());
      begun = !line.text().isBlank();
    }
    return line;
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
    StringBuilder line = new StringBuilder();
    int number = linesRead + 1;
    boolean quoted = false;
    int previous = ',';
    for (int c = reader.read(); c >= 0; previous = c, c = reader.read()) {
      if (c == 0 || line.length() > MAX_LINE) {
        throw Place.of(file).error("the file is not a text table", "Maybe save it as CSV.");
      }
      if (c == '"' && number > skipped && !(line.length() > 0 && line.charAt(0) == '#')) {
        quoted = !quoted && "\"\t;,|".indexOf(previous) >= 0;
      }
      if (c == '\r') {
        reader.mark(1);
        if (reader.read() != '\n') {
          reader.reset();
        }
      }
      if (c == '\r' || c == '\n') {
        linesRead++;
        if (!quoted) {
          return new Line(line.toString(), number);
        }
      }
      line.append((char) c);
    }
    linesRead++;
    return line.length() == 0 ? null : new Line(line.toString(), number);
  }
}
