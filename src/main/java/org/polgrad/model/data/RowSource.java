package org.polgrad.model.data;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;

/** The rows of a file below its header, as text. */
interface RowSource extends Closeable {
  /** One row, and the line on which it starts. */
  record Row(List<String> cells, int line) {
    /** A cell without outer spaces; empty past the end of a short row. */
    String cell(int position) {
      return position < cells.size() ? cells.get(position).strip() : "";
    }
  }

  /** Text or a workbook, by what the stream starts with. */
  static RowSource open(
      InputStream raw, String file, List<Header.Wanted> wanted, @Nullable String sheet)
      throws IOException {
    PushbackInputStream in = new PushbackInputStream(raw, 3);
    byte[] head = in.readNBytes(3);
    in.unread(head);
    if (Arrays.equals(head, new byte[] {(byte) 0xD0, (byte) 0xCF, 0x11})) {
      throw Place.of(file)
          .error(
              "the file is an old .xls workbook, or has a password",
              "Maybe save it as .xlsx or CSV.");
    }
    return Arrays.equals(head, new byte[] {'P', 'K', 3})
        ? new SheetRows(in, file, wanted, sheet)
        : new CsvRows(in, file, wanted);
  }

  Header header();

  /** What a reader of the file should know of how it was read. */
  default List<String> notes() {
    return List.of();
  }

  /** The next row, or null at the end. */
  @Nullable Row next() throws IOException;

  /** The decimal mark that the file's form implies, if any, for a number such as 1.234. */
  @Nullable DecimalMark impliedMark();
}
