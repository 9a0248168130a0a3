package org.polgrad.table.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;

/**
 * The time zones of a Parquet file's columns. Parquet itself stores times as UTC. Arrow adds its
 * own schema to the metadata, as a FlatBuffers message, and that names the zones.
 */
final class ArrowZones {
  /** The slots and the type's number in Arrow's Message.fbs and Schema.fbs. */
  private static final int MESSAGE_HEADER = 2;

  private static final int SCHEMA_FIELDS = 1;
  private static final int FIELD_NAME = 0;
  private static final int FIELD_KIND = 2;
  private static final int FIELD_TYPE = 3;
  private static final int TIMESTAMP_ZONE = 1;
  private static final int TIMESTAMP = 10;

  private final ByteBuffer bytes;

  private ArrowZones(byte[] message) {
    bytes = ByteBuffer.wrap(message).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Takes the value of the key ARROW:schema. */
  static Map<String, ZoneId> of(String base64) {
    return new ArrowZones(Base64.getMimeDecoder().decode(base64)).zones();
  }

  private Map<String, ZoneId> zones() {
    // The message stands after its length, and in newer files also after a marker.
    int message = follow(bytes.getInt(0) == -1 ? 8 : 4);
    int fields = follow(slot(follow(slot(message, MESSAGE_HEADER)), SCHEMA_FIELDS));
    Map<String, ZoneId> zones = new HashMap<>();
    for (int i = 0; i < bytes.getInt(fields); i++) {
      int field = follow(fields + 4 + 4 * i);
      int kind = slot(field, FIELD_KIND);
      String zone =
          kind > 0 && bytes.get(kind) == TIMESTAMP
              ? text(slot(follow(slot(field, FIELD_TYPE)), TIMESTAMP_ZONE))
              : "";
      if (!zone.isEmpty()) {
        zones.put(text(slot(field, FIELD_NAME)), zone(zone));
      }
    }
    return zones;
  }

  private static ZoneId zone(String name) {
    try {
      return ZoneId.of(name, ZoneId.SHORT_IDS).normalized();
    } catch (DateTimeException unknown) {
      throw new UnsupportedOperationException("Java does not know its time zone " + name, unknown);
    }
  }

  /** Where a table holds a slot's value; 0 if it has none. */
  private int slot(int table, int number) {
    int index = table - bytes.getInt(table);
    int offset =
        4 + 2 * number < bytes.getShort(index) ? bytes.getShort(index + 4 + 2 * number) : 0;
    return offset == 0 ? 0 : table + offset;
  }

  private int follow(int at) {
    return at + bytes.getInt(at);
  }

  private String text(int slot) {
    return slot == 0
        ? ""
        : new String(bytes.array(), follow(slot) + 4, bytes.getInt(follow(slot)), UTF_8);
  }
}
