package org.polgrad.table.format;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HexFormat;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.Type;
import org.polgrad.table.sniff.DecimalMark;
import org.polgrad.table.time.Timestamps;

/** Spells the values of a Parquet column as a CSV file would. */
final class ParquetCells {
  /** The old 96-bit timestamps count Julian days. */
  private static final long JULIAN_1970 = 2_440_588;

  private static final long NANOS = 1_000_000_000;

  private final ColumnReader column;
  private final SchemaElement field;
  private final ZoneId zone;

  /** Takes the zone in which to spell instants. */
  ParquetCells(ColumnReader column, SchemaElement field, ZoneId zone) {
    this.column = column;
    this.field = field;
    this.zone = zone;
  }

  /** Takes the next value into a row, as text, or as a number that needs none. */
  void next(String[] texts, double[] numbers, int position) {
    if (column.getCurrentDefinitionLevel() < column.getDescriptor().getMaxDefinitionLevel()) {
      // A row of empty cells would pass for a blank line.
      texts[position] = "NA";
    } else if (field.getType() == Type.DOUBLE && Double.isFinite(column.getDouble())) {
      texts[position] = "";
      numbers[position] = column.getDouble();
    } else {
      texts[position] = text();
      if (field.getType() != Type.BYTE_ARRAY || field.isSetScale()) {
        numbers[position] = DecimalMark.POINT.parsePlain(texts[position]);
      }
    }
    column.consume();
  }

  private String text() {
    return switch (field.getType()) {
      case BOOLEAN -> Boolean.toString(column.getBoolean());
      case FLOAT -> Float.toString(column.getFloat());
      case DOUBLE -> Double.toString(column.getDouble());
      case INT32 ->
          whole(
              field.getConverted_type() == ConvertedType.UINT_32
                  ? Integer.toUnsignedLong(column.getInteger())
                  : column.getInteger());
      case INT64 -> whole(column.getLong());
      case INT96 -> {
        ByteBuffer stamp = column.getBinary().toByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
        long nanos = stamp.getLong();
        long second = (stamp.getInt() - JULIAN_1970) * Timestamps.DAY + nanos / NANOS;
        yield zone.equals(ZoneOffset.UTC) ? time(second, 1) : instant(second, 1);
      }
      case BYTE_ARRAY, FIXED_LEN_BYTE_ARRAY ->
          field.getConverted_type() == ConvertedType.DECIMAL
              ? new BigDecimal(new BigInteger(column.getBinary().getBytes()), field.getScale())
                  .toPlainString()
              : field.getType() == Type.BYTE_ARRAY
                  ? column.getBinary().toStringUsingUTF8()
                  : field.isSetLogicalType() && field.getLogicalType().isSetFLOAT16()
                      ? Double.toString(half(column.getBinary().getBytes()))
                      : "0x" + HexFormat.of().formatHex(column.getBinary().getBytes());
    };
  }

  private String whole(long value) {
    LogicalType logical = field.getLogicalType();
    ConvertedType converted = field.getConverted_type();
    if (logical != null && (logical.isSetTIMESTAMP() || logical.isSetTIME())) {
      TimeUnit unit =
          logical.isSetTIME() ? logical.getTIME().getUnit() : logical.getTIMESTAMP().getUnit();
      long perSecond = unit.isSetMILLIS() ? 1000 : unit.isSetMICROS() ? 1_000_000 : NANOS;
      if (logical.isSetTIMESTAMP() && logical.getTIMESTAMP().isIsAdjustedToUTC()) {
        return instant(value, perSecond);
      }
      String time = time(value, perSecond);
      return logical.isSetTIME() ? time.substring(time.indexOf('T') + 1) : time;
    }
    return converted == null
        ? Long.toString(value)
        : switch (converted) {
          case DATE -> LocalDate.ofEpochDay(value).toString();
          case TIMESTAMP_MILLIS -> time(value, 1000);
          case TIMESTAMP_MICROS -> time(value, 1_000_000);
          case DECIMAL -> BigDecimal.valueOf(value, field.getScale()).toPlainString();
          case UINT_64 -> Long.toUnsignedString(value);
          default -> Long.toString(value);
        };
  }

  private String instant(long ticks, long perSecond) {
    ZoneOffset offset =
        zone.getRules().getOffset(Instant.ofEpochSecond(Math.floorDiv(ticks, perSecond)));
    return time(ticks + offset.getTotalSeconds() * perSecond, perSecond) + offset;
  }

  private static String time(long ticks, long perSecond) {
    return LocalDateTime.ofEpochSecond(
            Math.floorDiv(ticks, perSecond),
            (int) (Math.floorMod(ticks, perSecond) * (NANOS / perSecond)),
            ZoneOffset.UTC)
        .toString();
  }

  /** IEEE 754 half precision: a sign, five bits of exponent and ten of fraction. */
  private static double half(byte[] bytes) {
    int bits = (bytes[1] & 0xFF) << 8 | (bytes[0] & 0xFF);
    int exponent = bits >> 10 & 31;
    int fraction = bits & 1023;
    double size =
        exponent == 31
            ? fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN
            : Math.scalb(
                (double) fraction + (exponent == 0 ? 0 : 1024), Math.max(1, exponent) - 25);
    return bits >> 15 == 0 ? size : -size;
  }
}
