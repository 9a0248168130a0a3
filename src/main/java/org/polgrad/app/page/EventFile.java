package org.polgrad.app.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.zip.CRC32C;

/**
 * TensorBoard's event format: records of a length, a checksum, a protocol buffer and a checksum.
 * The five fields are written directly, which spares every run the loading of the protobuf library.
 */
public final class EventFile {
  private static final int WALL_TIME = 1 << 3 | 1;
  private static final int STEP = 2 << 3;
  private static final int FILE_VERSION = 3 << 3 | 2;
  private static final int SUMMARY = 5 << 3 | 2;
  private static final int SESSION_LOG = 7 << 3 | 2;
  private static final byte[] STATUS_START = {1 << 3, 1};
  private static final int VALUE = 1 << 3 | 2;
  private static final int TAG = 1 << 3 | 2;
  private static final int SIMPLE_VALUE = 2 << 3 | 5;

  private EventFile() {}

  /** The records that open a file. The second makes a reader drop what it has of earlier ones. */
  public static byte[] header() {
    ByteArrayOutputStream records = new ByteArrayOutputStream();
    records.writeBytes(event(0, FILE_VERSION, "brain.Event:2".getBytes(UTF_8)));
    records.writeBytes(event(0, SESSION_LOG, STATUS_START));
    return records.toByteArray();
  }

  /** A record of scalars. Those that are not finite are left out. */
  public static byte[] scalars(long step, Map<String, Double> values) {
    ByteArrayOutputStream summary = new ByteArrayOutputStream();
    values.forEach(
        (tag, number) -> {
          if (!Double.isFinite(number)) {
            return;
          }
          ByteArrayOutputStream value = new ByteArrayOutputStream();
          field(value, TAG, tag.getBytes(UTF_8));
          value.write(SIMPLE_VALUE);
          value.writeBytes(buffer(4).putFloat(number.floatValue()).array());
          field(summary, VALUE, value.toByteArray());
        });
    return event(step, SUMMARY, summary.toByteArray());
  }

  private static byte[] event(long step, int key, byte[] content) {
    ByteArrayOutputStream event = new ByteArrayOutputStream();
    event.write(WALL_TIME);
    event.writeBytes(buffer(8).putDouble(System.currentTimeMillis() / 1e3).array());
    event.write(STEP);
    varint(event, step);
    field(event, key, content);
    byte[] data = event.toByteArray();
    byte[] length = buffer(8).putLong(data.length).array();
    return buffer(16 + data.length)
        .put(length)
        .putInt(maskedCrc(length))
        .put(data)
        .putInt(maskedCrc(data))
        .array();
  }

  private static void field(ByteArrayOutputStream out, int key, byte[] content) {
    out.write(key);
    varint(out, content.length);
    out.writeBytes(content);
  }

  private static void varint(ByteArrayOutputStream out, long value) {
    long rest = value;
    for (; rest > 0x7F; rest >>>= 7) {
      out.write((int) rest | 0x80);
    }
    out.write((int) rest);
  }

  private static int maskedCrc(byte[] bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes);
    return Integer.rotateRight((int) crc.getValue(), 15) + 0xA282EAD8;
  }

  private static ByteBuffer buffer(int size) {
    return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
  }
}
