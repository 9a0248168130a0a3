package org.polgrad.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Frame;

/**
 * A JSON object, and blocks of bytes that it names by their position. On the pipe each part follows
 * its length, and all follow the number of blocks. Numbers are little-endian.
 */
record Message(JsonObject head, List<byte[]> blocks) {
  /** Guards against a stream that holds something else. */
  private static final int MARK = 0x64726770;

  static Message of(String kind) {
    return new Message(new JsonObject(), new ArrayList<>()).with("kind", kind);
  }

  /** Null at the end of the stream. */
  static @Nullable Message read(InputStream in) throws IOException {
    byte[] mark = in.readNBytes(Integer.BYTES);
    if (mark.length < Integer.BYTES) {
      return null;
    }
    if (view(mark).getInt() != MARK) {
      throw new IOException("this is no message of the Python package");
    }
    int count = readInt(in);
    String head = new String(readBytes(in, readInt(in)), UTF_8);
    List<byte[]> blocks = new ArrayList<>();
    while (blocks.size() < count) {
      blocks.add(readBytes(in, readInt(in)));
    }
    return new Message(JsonParser.parseString(head).getAsJsonObject(), blocks);
  }

  private static int readInt(InputStream in) throws IOException {
    return view(readBytes(in, Integer.BYTES)).getInt();
  }

  private static byte[] readBytes(InputStream in, int length) throws IOException {
    byte[] bytes = new byte[length];
    if (in.readNBytes(bytes, 0, length) < length) {
      throw new EOFException();
    }
    return bytes;
  }

  void write(OutputStream out) throws IOException {
    writeInt(MARK, out);
    writeInt(blocks.size(), out);
    for (byte[] part :
        Stream.concat(Stream.of(head.toString().getBytes(UTF_8)), blocks.stream()).toList()) {
      writeInt(part.length, out);
      out.write(part);
    }
    out.flush();
  }

  private static void writeInt(int value, OutputStream out) throws IOException {
    out.write(view(new byte[Integer.BYTES]).putInt(value).array());
  }

  static ByteBuffer view(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  String kind() {
    return head.get("kind").getAsString();
  }

  /** The value of a key that may be absent or null. */
  <T> @Nullable T optional(String key, Function<JsonElement, T> reader) {
    JsonElement value = head.get(key);
    return value == null || value.isJsonNull() ? null : reader.apply(value);
  }

  /** The entries of a key whose value is an object, if it is there. */
  Map<String, JsonElement> entries(String key) {
    return head.has(key) ? head.getAsJsonObject(key).asMap() : Map.of();
  }

  byte[] block(JsonElement position) {
    return blocks.get(position.getAsInt());
  }

  double[] numbers(JsonElement position) {
    byte[] bytes = block(position);
    double[] values = new double[bytes.length / Double.BYTES];
    view(bytes).asDoubleBuffer().get(values);
    return values;
  }

  /** Adds a block, and returns its position. */
  JsonElement attach(byte[] bytes) {
    blocks.add(bytes);
    return new JsonPrimitive(blocks.size() - 1);
  }

  JsonElement attach(double[] values) {
    byte[] bytes = new byte[Math.multiplyExact(Double.BYTES, values.length)];
    view(bytes).asDoubleBuffer().put(values);
    return attach(bytes);
  }

  Message with(String key, JsonElement value) {
    head.add(key, value);
    return this;
  }

  Message with(String key, @Nullable String text) {
    head.addProperty(key, text);
    return this;
  }

  Message with(String key, Number number) {
    head.addProperty(key, number);
    return this;
  }

  Message with(String key, double[] values) {
    return with(key, attach(values));
  }

  Message with(String key, Frame frame) {
    return with(key, Frames.encode(frame, this));
  }
}
