package org.polgrad.table.format;

import java.io.IOException;
import java.nio.channels.SeekableByteChannel;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.table.sniff.DecimalMark;
import org.polgrad.table.sniff.Header;
import org.polgrad.table.sniff.Layout;
import org.polgrad.table.sniff.Row;
import org.polgrad.table.sniff.RowBlock;
import org.polgrad.table.sniff.RowSource;

/**
 * The rows of a Parquet file, or of a folder of them. A row's line is its number plus one, counted
 * over all parts.
 */
final class ParquetRows implements RowSource {
  /** Stands for a cell that is not read. */
  private static final String LEFT_OUT = "-";

  private final List<ParquetPart> parts;
  private final Header header;
  private final BitSet wanted = new BitSet();
  private final Map<String, ZoneId> zones;
  private final List<@Nullable ParquetCells> columns = new ArrayList<>();
  private ParquetFile parquet;
  private Iterator<RowGroup> groups;
  private String[] constants = {};
  private boolean narrow;
  private int part;
  private long left;
  private long readOfPart;
  private int line = 1;

  ParquetRows(List<ParquetPart> parts, String file, List<Header.Wanted> wanted, Layout layout)
      throws IOException {
    this.parts = parts;
    parquet = open();
    groups = parquet.groups().iterator();
    List<String> names =
        Stream.concat(
                parquet.fields.stream().map(SchemaElement::getName),
                parts.get(0).partition().keySet().stream())
            .distinct()
            .toList();
    header = Header.match(names, wanted, 1, true);
    try {
      header.verify(wanted, file, layout);
      zones = parquet.zones();
    } catch (RuntimeException error) {
      parquet.close();
      throw refusal(error);
    }
    Arrays.stream(header.positions()).forEach(this.wanted::set);
  }

  private ParquetFile open() throws IOException {
    SeekableByteChannel channel = parts.get(part).opener().open();
    try {
      return new ParquetFile(channel);
    } catch (IOException | RuntimeException error) {
      channel.close();
      throw refusal(error);
    }
  }

  @Override
  public @Nullable Row next() throws IOException {
    try {
      while (left == 0) {
        if (groups.hasNext()) {
          begin(groups.next());
        } else if (part + 1 < parts.size()) {
          parquet.close();
          part++;
          readOfPart = 0;
          parquet = open();
          groups = parquet.groups().iterator();
        } else {
          return null;
        }
      }
      left--;
      readOfPart++;
      String[] texts = constants.clone();
      double[] numbers = new double[texts.length];
      Arrays.fill(numbers, Double.NaN);
      for (int i = 0; i < texts.length; i++) {
        ParquetCells column = columns.get(i);
        if (column != null && (!narrow || wanted.get(i))) {
          column.next(texts, numbers, i);
        }
      }
      return new Row(Arrays.asList(texts), ++line, numbers);
    } catch (RuntimeException error) {
      throw refusal(error);
    }
  }

  /** Parts may order their columns differently, so these are found by name. */
  private void begin(RowGroup group) {
    left = group.getNum_rows();
    Map<String, String> partition = parts.get(part).partition();
    constants =
        header.cells().stream()
            .map(name -> partition.getOrDefault(name, LEFT_OUT))
            .toArray(String[]::new);
    Map<String, SchemaElement> fields = new HashMap<>();
    parquet.fields.forEach(field -> fields.put(field.getName(), field));
    columns.clear();
    for (int i = 0; i < constants.length && left > 0; i++) {
      String name = header.cells().get(i);
      SchemaElement field = fields.get(name);
      if (field == null && wanted.get(i) && !partition.containsKey(name)) {
        throw Place.of(parts.get(part).name())
            .error(
                "this part has no column " + Text.quote(name),
                "Maybe it belongs to another table; move it out of the folder.");
      }
      columns.add(
          field != null && (wanted.get(i) || (!narrow && ParquetFile.canUnpack(group, field)))
              ? new ParquetCells(
                  parquet.column(group, field), field, zones.getOrDefault(name, ZoneOffset.UTC))
              : null);
    }
  }

  private BadInputException refusal(Exception error) {
    Place place = Place.of(parts.get(part).name());
    if (error instanceof ParquetFile.Damaged) {
      return place.error(
          "the file is damaged: the column '" + error.getMessage() + "' fails its checksum",
          "Maybe write or fetch it again.");
    }
    return error instanceof BadInputException explained
        ? explained
        : place.error(
            "the file is not readable as Parquet"
                + (error instanceof UnsupportedOperationException ? ": " + error.getMessage() : ""),
            "Maybe it was cut short; write it again, with Snappy, gzip, Zstandard or no"
                + " compression.");
  }

  @Override
  public void readInBulk(BitSet positions, List<RowBlock.Column> numeric) {
    wanted.or(positions);
    narrow = true;
  }

  @Override
  public OptionalDouble shareRead() {
    long rows = parquet.groups().stream().mapToLong(RowGroup::getNum_rows).sum();
    return OptionalDouble.of(
        (part + (double) readOfPart / (double) Math.max(1, rows)) / parts.size());
  }

  @Override
  public @Nullable ZoneId zone(int position) {
    return zones.get(header.cells().get(position));
  }

  @Override
  public Header header() {
    return header;
  }

  @Override
  public String form() {
    return parts.size() > 1 ? "Parquet in " + parts.size() + " parts" : "Parquet";
  }

  @Override
  public DecimalMark impliedMark() {
    return DecimalMark.POINT;
  }

  @Override
  public void close() throws IOException {
    parquet.close();
  }
}
