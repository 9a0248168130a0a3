package org.polgrad.model.checkpoint;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Digests;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/**
 * A safetensors file of named real arrays, with a checksum over all that it holds. DJL's own codec
 * is not used because loading a policy must not load DJL.
 */
public record Safetensors(Map<String, String> metadata, Map<String, Tensor> tensors) {
  private static final String METADATA = "__metadata__";
  private static final String CHECKSUM = "checksum";
  private static final int MAX_HEADER = 64 << 20;
  private static final int MAX_BYTES = 1 << 30;

  public record Tensor(List<Integer> shape, double[] values) {
    public static Tensor vector(double... values) {
      return new Tensor(List.of(values.length), values);
    }
  }

  /** A file of one of our formats, with the config and provenance that all of them hold. */
  static Safetensors framed(String format, int version, String config, String provenance) {
    Map<String, String> notes = new TreeMap<>(Map.of("config", config, "provenance", provenance));
    notes.putAll(Map.of("format", format, "version", Integer.toString(version)));
    return new Safetensors(notes, new LinkedHashMap<>());
  }

  /** The file's bytes. An array is stored as float32 when that loses nothing. */
  public byte[] encode() {
    JsonObject header = new JsonObject();
    JsonObject notes = new JsonObject();
    header.add(METADATA, notes);
    new TreeMap<>(metadata).forEach(notes::addProperty);
    notes.addProperty(CHECKSUM, checksum());
    ByteBuffer data =
        ByteBuffer.allocate(
                Math.toIntExact(
                    8L * tensors.values().stream().mapToInt(each -> each.values().length).sum()))
            .order(ByteOrder.LITTLE_ENDIAN);
    // Wide arrays come first, so that every array is aligned.
    for (boolean narrow : new boolean[] {false, true}) {
      tensors.forEach(
          (name, tensor) -> {
            if (isNarrow(tensor.values()) == narrow) {
              header.add(name, append(tensor, narrow, data));
            }
          });
    }
    String text = header.toString();
    byte[] head = (text + " ".repeat(-text.getBytes(UTF_8).length & 7)).getBytes(UTF_8);
    return ByteBuffer.allocate(8 + head.length + data.position())
        .order(ByteOrder.LITTLE_ENDIAN)
        .putLong(head.length)
        .put(head)
        .put(data.flip())
        .array();
  }

  private static boolean isNarrow(double[] values) {
    for (double value : values) {
      if ((float) value != value) {
        return false;
      }
    }
    return true;
  }

  private static JsonObject append(Tensor tensor, boolean narrow, ByteBuffer data) {
    JsonArray offsets = new JsonArray();
    offsets.add(data.position());
    for (double value : tensor.values()) {
      if (narrow) {
        data.putFloat((float) value);
      } else {
        data.putDouble(value);
      }
    }
    offsets.add(data.position());
    JsonArray shape = new JsonArray();
    tensor.shape().forEach(shape::add);
    JsonObject entry = new JsonObject();
    entry.addProperty("dtype", narrow ? "F32" : "F64");
    entry.add("shape", shape);
    entry.add("data_offsets", offsets);
    return entry;
  }

  /**
   * Reads a file of one of our formats, and refuses one that is damaged or from a later release.
   *
   * @param newest the newest version of the format that this release reads
   */
  public static Safetensors decode(byte[] bytes, String file, String format, int newest) {
    ByteBuffer buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    if (bytes.length < 10 || bytes[8] != '{') {
      throw Place.of(file)
          .error(
              "this is not a safetensors file, or it is damaged",
              "Maybe give the policy.safetensors of a run.");
    }
    long length = buffer.getLong();
    if (length < 0 || length > Math.min(MAX_HEADER, buffer.remaining())) {
      throw damaged(file, "it ends inside its header");
    }
    try {
      JsonObject header =
          JsonParser.parseString(new String(bytes, 8, (int) length, UTF_8)).getAsJsonObject();
      Map<String, String> metadata = new TreeMap<>();
      JsonElement notes = header.remove(METADATA);
      if (notes != null) {
        for (String key : notes.getAsJsonObject().keySet()) {
          metadata.put(key, notes.getAsJsonObject().get(key).getAsString());
        }
      }
      if (!format.equals(metadata.get("format"))) {
        throw Place.of(file)
            .error(
                "this is not a " + format + " file, or it is damaged",
                "Maybe give another file of the run.");
      }
      int version = Integer.parseInt(metadata.getOrDefault("version", ""));
      if (version > newest) {
        throw tooNew(file, version, newest);
      }
      String stated = metadata.remove(CHECKSUM);
      ByteBuffer data = buffer.position(8 + (int) length).slice().order(ByteOrder.LITTLE_ENDIAN);
      Safetensors content = new Safetensors(metadata, tensors(header, data, file));

      if (!content.checksum().equals(stated)) {
        throw damaged(file, "its checksum does not match");
      }
      return content;
    } catch (BadInputException refused) {
      throw refused;
    } catch (RuntimeException malformed) {
      throw damaged(file, "its header cannot be read");
    }
  }

  private static Map<String, Tensor> tensors(JsonObject header, ByteBuffer data, String file) {
    Map<String, Tensor> tensors = new LinkedHashMap<>();
    long claimed = 0;
    for (String name : header.keySet()) {
      JsonObject entry = header.getAsJsonObject(name);
      List<Integer> shape = new ArrayList<>();
      long count = 1;
      for (JsonElement extent : entry.getAsJsonArray("shape")) {
        shape.add(extent.getAsInt());
        count = Math.multiplyExact(count, extent.getAsInt());
      }
      int width = requireNonNull(Map.of("F32", 4, "F64", 8).get(entry.get("dtype").getAsString()));
      JsonArray offsets = entry.getAsJsonArray("data_offsets");
      claimed += Math.multiplyExact(count, width);
      if (claimed > data.limit()) {
        throw damaged(file, "it is shorter than its header claims");
      }
      if (offsets.get(1).getAsLong() - offsets.get(0).getAsLong() != count * width) {
        throw damaged(file, "the size of " + Text.quote(name) + " does not match its shape");
      }
      double[] values = new double[(int) count];
      data.position(offsets.get(0).getAsInt());
      for (int i = 0; i < values.length; i++) {
        values[i] = width == 4 ? data.getFloat() : data.getDouble();
      }
      tensors.put(name, new Tensor(List.copyOf(shape), values));
    }
    if (claimed != data.limit()) {
      throw damaged(file, "it is longer than its header claims");
    }
    return tensors;
  }

  /** The bytes of a file; of one that is plainly something else, only the first few. */
  public static byte[] read(InputStream in) throws IOException {
    byte[] head = in.readNBytes(10);
    long length =
        head.length < 10 || head[8] != '{'
            ? -1
            : ByteBuffer.wrap(head).order(ByteOrder.LITTLE_ENDIAN).getLong();
    byte[] rest = length < 0 || length > MAX_HEADER ? new byte[0] : in.readNBytes(MAX_BYTES);
    return ByteBuffer.allocate(head.length + rest.length).put(head).put(rest).array();
  }

  public static BadInputException tooNew(String file, int version, int newest) {
    return Place.of(file)
        .error(
            "its format version is " + version + ", and this release reads up to " + newest,
            "Please use a newer Polgrad.");
  }

  public static BadInputException damaged(String file, String sign) {
    return Place.of(file)
        .error("the file is damaged: " + sign, "Maybe copy it again from the run that wrote it.");
  }

  /** SHA-256 of the metadata and then the arrays, each in the order of their names. */
  private String checksum() {
    MessageDigest digest = Digests.sha256();
    for (Map.Entry<String, String> note : new TreeMap<>(metadata).entrySet()) {
      digest.update((note.getKey() + '\0' + note.getValue() + '\0').getBytes(UTF_8));
    }
    for (Map.Entry<String, Tensor> tensor : new TreeMap<>(tensors).entrySet()) {
      digest.update((tensor.getKey() + '\0' + tensor.getValue().shape() + '\0').getBytes(UTF_8));
      Digests.update(digest, tensor.getValue().values());
    }
    return HexFormat.of().formatHex(digest.digest());
  }
}
