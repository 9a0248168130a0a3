package org.polgrad.table;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.Type;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.model.constraint.Row;

/**
 * The rows of a Parquet file as text. Dates get their ISO spelling, and a row's line is its number
 * plus one.
 */
final class ParquetRows implements RowSource {
  /** The old 96-bit timestamps count Julian days. */
  private static final long JULIAN_1970 = 2_440_588;

  private static final long NANOS = 1_000_000_000;

  private final String file;
  private final ParquetFile parquet;
  private final Header header;
  private final Iterator<RowGroup> groups;
  private final BitSet numbers = new BitSet();
  private List<ColumnReader> columns = List.of();
  private long left;
  private int line = 1;

  ParquetRows(byte[] bytes, String file, List<Header.Wanted> wanted, Layout layout) {
    this.file = file;
    try {
      parquet = new ParquetFile(bytes);
    } catch (IOException | RuntimeException error) {
      throw refusal(error);
    }
    header = Header.match(parquet.fields.stream().map(SchemaElement::getName).toList(), wanted, 1);
    header.verify(wanted, file, layout);
    groups = parquet.groups().iterator();
    for (int i = 0; i < parquet.fields.size(); i++) {
      numbers.set(
          i,
          parquet.fields.get(i).getType() != Type.BYTE_ARRAY || parquet.fields.get(i).isSetScale());
    }
  }

  @Override
  public @Nullable Row next() {
    try {
      while (left == 0) {
        if (!groups.hasNext()) {
          return null;
        }
        RowGroup group = groups.next();
        left = group.getNum_rows();
        columns =
            left == 0
                ? List.of()
                : parquet.fields.stream().map(field -> parquet.column(group, field)).toList();
      }
      left--;
      List<String> cells = new ArrayList<>(columns.size());
      for (ColumnReader column : columns) {
        boolean absent =
            column.getCurrentDefinitionLevel() < column.getDescriptor().getMaxDefinitionLevel();
        // A row of empty cells would pass for a blank line.
        cells.add(absent ? "NA" : text(column, parquet.fields.get(cells.size())));
        column.consume();
      }
      return new Row(cells, ++line, numbers);
    } catch (RuntimeException error) {
      throw refusal(error);
    }
  }

  private static String text(ColumnReader column, SchemaElement field) {
    return switch (field.getType()) {
      case BOOLEAN -> Boolean.toString(column.getBoolean());
      case FLOAT -> Float.toString(column.getFloat());
      case DOUBLE -> Double.toString(column.getDouble());
      case INT32 ->
          whole(
              field.getConverted_type() == ConvertedType.UINT_32
                  ? Integer.toUnsignedLong(column.getInteger())
                  : column.getInteger(),
              field);
      case INT64 -> whole(column.getLong(), field);
      case INT96 -> {
        ByteBuffer stamp = column.getBinary().toByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
        long nanos = stamp.getLong();
        yield time((stamp.getInt() - JULIAN_1970) * Timestamps.DAY + nanos / NANOS, 1);
      }
      case BYTE_ARRAY, FIXED_LEN_BYTE_ARRAY ->
          field.getConverted_type() == ConvertedType.DECIMAL
              ? new BigDecimal(new BigInteger(column.getBinary().getBytes()), field.getScale())
                  .toPlainString()
              : field.getType() == Type.BYTE_ARRAY
                  ? column.getBinary().toStringUsingUTF8()
                  : "0x" + HexFormat.of().formatHex(column.getBinary().getBytes());
    };
  }

  private static String whole(long value, SchemaElement field) {
    LogicalType logical = field.getLogicalType();
    ConvertedType converted = field.getConverted_type();
    if (logical != null && (logical.isSetTIMESTAMP() || logical.isSetTIME())) {
      TimeUnit unit =
          logical.isSetTIME() ? logical.getTIME().getUnit() : logical.getTIMESTAMP().getUnit();
      String time = time(value, unit.isSetMILLIS() ? 1000 : unit.isSetMICROS() ? 1_000_000 : NANOS);
      return logical.isSetTIME()
          ? time.substring(time.indexOf('T') + 1)
          : time + (logical.getTIMESTAMP().isIsAdjustedToUTC() ? "Z" : "");
    }
    return converted == null
        ? Long.toString(value)
        : switch (converted) {
          case DATE -> LocalDate.ofEpochDay(value).toString();
          case TIMESTAMP_MILLIS -> time(value, 1000);
          case TIMESTAMP_MICROS -> time(value, 1_000_000);
          case DECIMAL -> BigDecimal.valueOf(value, field.getScale()).toPlainString();
          default -> Long.toString(value);
        };
  }

  private static String time(long ticks, long perSecond) {
    return LocalDateTime.ofEpochSecond(
            Math.floorDiv(ticks, perSecond),
            (int) (Math.floorMod(ticks, perSecond) * (NANOS / perSecond)),
            ZoneOffset.UTC)
        .toString();
  }

  private BadInputException refusal(Exception error) {
    return Place.of(file)
        .error(
            "the file is not readable as Parquet"
                + (error instanceof UnsupportedOperationException ? ": " + error.getMessage() : ""),
            "Maybe it was cut short; write it again, with Snappy, gzip, Zstandard or no"
                + " compression.");
  }

  @Override
  public Header header() {
    return header;
  }

  @Override
  public DecimalMark impliedMark() {
    return DecimalMark.POINT;
  }

  @Override
  public void close() {}
}
