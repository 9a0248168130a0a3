package org.polgrad.table.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.Util;
import org.polgrad.core.support.Frame;

/**
 * Writes a frame as plain Parquet, so that it is read by the same rules as a file, and with no
 * dialect to guess. Apache's own file writer needs Hadoop.
 */
public final class ParquetOutput {
  private static final byte[] MAGIC = "PAR1".getBytes(UTF_8);
  private static final int GROUP_ROWS = 1 << 16;

  /** How the reader spells a null. */
  private static final String MISSING = "NA";

  private final OutputStream out;
  private long position;

  private ParquetOutput(OutputStream out) {
    this.out = out;
  }

  public static void write(Frame frame, OutputStream out) throws IOException {
    new ParquetOutput(out).file(frame);
  }

  private void file(Frame frame) throws IOException {
    put(MAGIC);
    List<RowGroup> groups = new ArrayList<>();
    for (int from = 0; from < Math.max(1, frame.rows()); from += GROUP_ROWS) {
      int rows = Math.min(GROUP_ROWS, frame.rows() - from);
      long began = position;
      List<ColumnChunk> chunks = new ArrayList<>();
      for (Frame.Column column : frame.columns()) {
        chunks.add(chunk(column, from, rows));
      }
      groups.add(new RowGroup(chunks, position - began, rows));
    }
    List<SchemaElement> schema = new ArrayList<>();
    schema.add(new SchemaElement("schema").setNum_children(frame.columns().size()));
    frame.columns().forEach(column -> schema.add(field(column)));
    ByteArrayOutputStream footer = new ByteArrayOutputStream();
    Util.writeFileMetaData(new FileMetaData(1, schema, frame.rows(), groups), footer);
    put(footer.toByteArray());
    put(length(footer.size()));
    put(MAGIC);
  }

  private static SchemaElement field(Frame.Column column) {
    SchemaElement field =
        new SchemaElement(column.name()).setRepetition_type(FieldRepetitionType.REQUIRED);
    return column instanceof Frame.Numbers
        ? field.setType(Type.DOUBLE)
        : field.setType(Type.BYTE_ARRAY).setConverted_type(ConvertedType.UTF8);
  }

  private ColumnChunk chunk(Frame.Column column, int from, int rows) throws IOException {
    byte[] page = page(column, from, rows);
    ByteArrayOutputStream header = new ByteArrayOutputStream();
    Util.writePageHeader(
        new PageHeader(PageType.DATA_PAGE, page.length, page.length)
            .setData_page_header(
                new DataPageHeader(rows, Encoding.PLAIN, Encoding.RLE, Encoding.RLE)),
        header);
    long began = position;
    put(header.toByteArray());
    put(page);
    return new ColumnChunk(began)
        .setMeta_data(
            new ColumnMetaData(
                field(column).getType(),
                List.of(Encoding.PLAIN),
                List.of(column.name()),
                CompressionCodec.UNCOMPRESSED,
                rows,
                position - began,
                position - began,
                began));
  }

  private static byte[] page(Frame.Column column, int from, int rows) {
    if (column instanceof Frame.Numbers numbers) {
      byte[] page = new byte[Double.BYTES * rows];
      littleEndian(page).asDoubleBuffer().put(numbers.values(), from, rows);
      return page;
    }
    ByteArrayOutputStream page = new ByteArrayOutputStream();
    for (String text : ((Frame.Texts) column).values().subList(from, from + rows)) {
      byte[] bytes = (text.isEmpty() ? MISSING : text).getBytes(UTF_8);
      page.writeBytes(length(bytes.length));
      page.writeBytes(bytes);
    }
    return page.toByteArray();
  }

  private static byte[] length(int count) {
    byte[] bytes = new byte[Integer.BYTES];
    littleEndian(bytes).putInt(count);
    return bytes;
  }

  private static ByteBuffer littleEndian(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private void put(byte[] bytes) throws IOException {
    out.write(bytes);
    position += bytes.length;
  }
}
