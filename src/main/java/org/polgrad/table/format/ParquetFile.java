package org.polgrad.table.format;

import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SeekableByteChannel;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.impl.ColumnReaderImpl;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Util;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type.Repetition;
import org.jspecify.annotations.Nullable;

/**
 * The row groups of a Parquet file. Apache's libraries decode the metadata and the pages. Their own
 * file reader needs Hadoop, so the pages are found and unpacked here.
 */
final class ParquetFile implements Closeable {
  private static final ParquetFile.Ignored IGNORED = new Ignored();

  private static final Set<CompressionCodec> CODECS =
      Set.of(
          CompressionCodec.UNCOMPRESSED,
          CompressionCodec.GZIP,
          CompressionCodec.SNAPPY,
          CompressionCodec.ZSTD,
          CompressionCodec.LZ4_RAW);

  private final SeekableByteChannel channel;
  private final FileMetaData footer;

  /** The columns that hold plain values; nested ones are left out. */
  final List<SchemaElement> fields = new ArrayList<>();

  /** A page does not match its checksum. The message is the column's name. */
  static final class Damaged extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Damaged(String column) {
      super(column);
    }
  }

  private static final class Ignored extends PrimitiveConverter {}

  ParquetFile(SeekableByteChannel channel) throws IOException {
    this.channel = channel;
    long end = channel.size() - 8;
    int length = ByteBuffer.wrap(read(end, 4)).order(ByteOrder.LITTLE_ENDIAN).getInt();
    footer = Util.readFileMetaData(new ByteArrayInputStream(read(end - length, length)));
    int nested = 0;
    for (SchemaElement field : footer.getSchema().subList(1, footer.getSchemaSize())) {
      if (nested == 0
          && field.isSetType()
          && field.getRepetition_type() != FieldRepetitionType.REPEATED) {
        fields.add(field);
      }
      nested += field.getNum_children() - (nested > 0 ? 1 : 0);
    }
  }

  List<RowGroup> groups() {
    return footer.getRow_groups();
  }

  /** The zones that the writer has stated, by column. */
  Map<String, ZoneId> zones() {
    return Stream.ofNullable(footer.getKey_value_metadata())
        .flatMap(List::stream)
        .filter(each -> each.getKey().equals("ARROW:schema"))
        .findFirst()
        .map(each -> ArrowZones.of(each.getValue()))
        .orElse(Map.of());
  }

  private byte[] read(long from, long length) throws IOException {
    if (from < 0 || length < 0 || from + length > channel.size()) {
      throw new EOFException();
    }
    ByteBuffer bytes = ByteBuffer.allocate(Math.toIntExact(length));
    channel.position(from);
    while (bytes.hasRemaining()) {
      if (channel.read(bytes) < 0) {
        throw new EOFException();
      }
    }
    return bytes.array();
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  private static ColumnMetaData chunk(RowGroup group, SchemaElement field) {
    return group.getColumns().stream()
        .map(ColumnChunk::getMeta_data)
        .filter(each -> each.getPath_in_schema().equals(List.of(field.getName())))
        .findFirst()
        .orElseThrow();
  }

  static boolean canUnpack(RowGroup group, SchemaElement field) {
    return CODECS.contains(chunk(group, field).getCodec());
  }

  ColumnReader column(RowGroup group, SchemaElement field) {
    ColumnMetaData chunk = chunk(group, field);
    String name =
        field.getType() == org.apache.parquet.format.Type.BYTE_ARRAY
            ? "BINARY"
            : field.getType().name();
    boolean optional = field.getRepetition_type() == FieldRepetitionType.OPTIONAL;
    PrimitiveType type =
        new PrimitiveType(
            optional ? Repetition.OPTIONAL : Repetition.REQUIRED,
            PrimitiveType.PrimitiveTypeName.valueOf(name),
            field.getType_length(),
            field.getName());
    return new ColumnReaderImpl(
        new ColumnDescriptor(new String[] {field.getName()}, type, 0, optional ? 1 : 0),
        new Pages(chunk),
        IGNORED,
        null);
  }

  private final class Pages implements PageReader {
    private final ColumnMetaData chunk;
    private final byte[] bytes;
    private final ByteArrayInputStream in;
    private @Nullable DictionaryPage dictionary;

    Pages(ColumnMetaData chunk) {
      this.chunk = chunk;
      long dictionaryAt = chunk.getDictionary_page_offset();
      long first =
          dictionaryAt > 0
              ? Math.min(dictionaryAt, chunk.getData_page_offset())
              : chunk.getData_page_offset();
      try {
        bytes = read(first, chunk.getTotal_compressed_size());
        in = new ByteArrayInputStream(bytes);
        PageHeader head = nextHeader();
        if (head.isSetDictionary_page_header()) {
          dictionary =
              new DictionaryPage(
                  unpack(head.getCompressed_page_size(), head.getUncompressed_page_size(), true),
                  head.getDictionary_page_header().getNum_values(),
                  encoding(head.getDictionary_page_header().getEncoding()));
        } else {
          in.reset();
        }
      } catch (IOException error) {
        throw new UncheckedIOException(error);
      }
    }

    @Override
    public @Nullable DictionaryPage readDictionaryPage() {
      return dictionary;
    }

    @Override
    public long getTotalValueCount() {
      return chunk.getNum_values();
    }

    @Override
    public DataPage readPage() {
      try {
        PageHeader head = nextHeader();
        int size = head.getUncompressed_page_size();
        if (head.isSetData_page_header()) {
          DataPageHeader page = head.getData_page_header();
          return new DataPageV1(
              unpack(head.getCompressed_page_size(), size, true),
              page.getNum_values(),
              size,
              null,
              encoding(page.getRepetition_level_encoding()),
              encoding(page.getDefinition_level_encoding()),
              encoding(page.getEncoding()));
        }
        DataPageHeaderV2 page = head.getData_page_header_v2();
        BytesInput repetitions =
            BytesInput.from(in.readNBytes(page.getRepetition_levels_byte_length()));
        BytesInput definitions =
            BytesInput.from(in.readNBytes(page.getDefinition_levels_byte_length()));
        int levels = (int) (repetitions.size() + definitions.size());
        return DataPageV2.uncompressed(
            page.getNum_rows(),
            page.getNum_nulls(),
            page.getNum_values(),
            repetitions,
            definitions,
            encoding(page.getEncoding()),
            unpack(head.getCompressed_page_size() - levels, size - levels, page.isIs_compressed()),
            null);
      } catch (IOException error) {
        throw new UncheckedIOException(error);
      }
    }

    /** The next page's header, once the page has been checked against it. */
    private PageHeader nextHeader() throws IOException {
      PageHeader head = Util.readPageHeader(in);
      if (head.isSetCrc()) {
        CRC32 sum = new CRC32();
        sum.update(bytes, bytes.length - in.available(), head.getCompressed_page_size());
        if ((int) sum.getValue() != head.getCrc()) {
          throw new Damaged(String.join(".", chunk.getPath_in_schema()));
        }
      }
      return head;
    }

    private BytesInput unpack(int packedSize, int size, boolean compressed) throws IOException {
      byte[] packed = in.readNBytes(packedSize);
      if (!compressed || size == 0 || chunk.getCodec() == CompressionCodec.UNCOMPRESSED) {
        return BytesInput.from(packed);
      }
      if (chunk.getCodec() == CompressionCodec.GZIP) {
        return BytesInput.from(
            new GZIPInputStream(new ByteArrayInputStream(packed)).readNBytes(size));
      }
      Decompressor codec =
          switch (chunk.getCodec()) {
            case SNAPPY -> new SnappyDecompressor();
            case ZSTD -> new ZstdDecompressor();
            case LZ4_RAW -> new Lz4Decompressor();
            default ->
                throw new UnsupportedOperationException(
                    "it is compressed with " + chunk.getCodec());
          };
      byte[] page = new byte[size];
      codec.decompress(packed, 0, packed.length, page, 0, size);
      return BytesInput.from(page);
    }
  }

  private static Encoding encoding(org.apache.parquet.format.Encoding stored) {
    return Encoding.valueOf(stored.name());
  }
}
