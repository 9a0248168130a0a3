package org.polgrad.model.checkpoint;

import static java.util.Objects.requireNonNull;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.Scaling;
import org.polgrad.model.problem.ConstantRange;

/**
 * A policy as {@code policy.safetensors} holds it. docs/files.md describes the format.
 *
 * @param config the resolved config, as YAML
 * @param provenance how the policy was made, as a JSON object
 */
public record PolicyFile(
    FrozenPolicy policy, String config, String provenance, Conditions conditions) {
  public static final String NAME = "policy.safetensors";
  private static final String FORMAT = "polgrad-policy";
  private static final String SCALING = "scaling";
  private static final int VERSION = 1;

  /** The key of the value's graph, and what the names of its tensors begin with. */
  private static final String VALUE = "value";

  private static final String VALUE_TENSORS = VALUE + "/";

  /** What the names of the arrays of the inputs' ranges begin with. */
  private static final String MET = "met/";

  public PolicyFile(FrozenPolicy policy, String config, String provenance) {
    this(policy, config, provenance, Conditions.UNKNOWN);
  }

  public byte[] encode() {
    Safetensors file = Safetensors.framed(FORMAT, VERSION, config, provenance);
    file.metadata().put("form", policy.form());
    file.metadata().put("graph", graph(policy, file.tensors()));
    FrozenPolicy value = policy.value();
    if (value != null) {
      Map<String, Safetensors.Tensor> own = new LinkedHashMap<>();
      file.metadata().put(VALUE, graph(value, own));
      own.forEach((name, tensor) -> file.tensors().put(VALUE_TENSORS + name, tensor));
    }
    if (conditions.isKnown()) {
      file.tensors().put(MET + "low", Safetensors.Tensor.vector(conditions.low()));
      file.tensors().put(MET + "high", Safetensors.Tensor.vector(conditions.high()));
      file.tensors().put(MET + "typical", Safetensors.Tensor.vector(conditions.typical()));
    }
    if (!conditions.constants().isEmpty()) {
      JsonObject constants = new JsonObject();
      conditions.constants().forEach(constants::addProperty);
      file.metadata().put("constants", constants.toString());
    }
    return file.encode();
  }

  private static Conditions conditions(Safetensors file) {
    Map<String, Double> constants = new LinkedHashMap<>();
    JsonParser.parseString(file.metadata().getOrDefault("constants", "{}"))
        .getAsJsonObject()
        .asMap()
        .forEach((name, value) -> constants.put(name, value.getAsDouble()));
    Function<String, double[]> met =
        name -> file.tensors().getOrDefault(MET + name, Safetensors.Tensor.vector()).values();
    return new Conditions(met.apply("low"), met.apply("high"), met.apply("typical"), constants);
  }

  /** The graph as JSON. Its arrays are added to the tensors. */
  private static String graph(FrozenPolicy policy, Map<String, Safetensors.Tensor> tensors) {
    List<Node> roots = new ArrayList<>();
    policy.inputs().forEach(input -> roots.add(input.node()));
    for (FrozenPolicy.Weights weights : policy.weights()) {
      tensors.put(weights.node().name(), new Safetensors.Tensor(weights.shape(), weights.values()));
      roots.add(weights.node());
    }
    Scaling scaling = policy.scaling();
    if (scaling != null) {
      scaling
          .arrays(SCALING)
          .forEach((name, values) -> tensors.put(name, Safetensors.Tensor.vector(values)));
    }
    roots.addAll(policy.roots());
    policy.outputs().forEach(output -> roots.add(output.probabilities()));
    List<Node> order = Graphs.order(roots);
    JsonObject graph = new JsonObject();
    graph.add("nodes", GraphCodec.encode(order, tensors));
    ItemsCodec items = new ItemsCodec(policy.items());
    items.addTo(graph);
    graph.add(
        "inputs",
        list(
            policy.inputs(),
            (input, entry) -> {
              entry.addProperty("node", order.indexOf(input.node()));
              entry.addProperty("role", input.role().name());
              entry.addProperty("vector", input.vector());
              entry.addProperty("first", input.first());
              addColumns(entry, input.columns());
              items.addAxes(entry, input.axes());
              Optional.ofNullable(input.range())
                  .ifPresent(range -> entry.add("range", encode(range)));
              if (input.optional()) {
                entry.addProperty("optional", true);
              }
            }));
    graph.add(
        "outputs",
        list(
            policy.outputs(),
            (output, entry) -> {
              entry.addProperty("node", order.indexOf(output.node()));
              entry.addProperty("name", output.name());
              entry.addProperty("vector", output.vector());
              addColumns(entry, output.columns());
              items.addAxes(entry, output.axes());
              entry.add("choices", new JsonArray());
              output.choices().forEach(entry.getAsJsonArray("choices")::add);
              entry.addProperty("probabilities", order.indexOf(output.probabilities()));
            }));
    graph.add(
        "guards",
        list(
            policy.guards(),
            (guard, entry) -> {
              entry.addProperty("node", order.indexOf(guard.node()));
              entry.addProperty("cause", guard.cause());
            }));
    return graph.toString();
  }

  private static JsonObject encode(ConstantRange range) {
    JsonObject json = new JsonObject();
    json.addProperty("value", range.value());
    json.addProperty("low", range.low());
    json.addProperty("high", range.high());
    json.addProperty("integer", range.integer());
    return json;
  }

  private static @Nullable ConstantRange range(@Nullable JsonObject json) {
    return json == null
        ? null
        : new ConstantRange(
            json.get("value").getAsDouble(),
            json.get("low").getAsDouble(),
            json.get("high").getAsDouble(),
            json.get("integer").getAsBoolean());
  }

  private static void addColumns(JsonObject entry, int columns) {
    if (columns > 0) {
      entry.addProperty("columns", columns);
    }
  }

  private static int columns(JsonObject entry) {
    return entry.has("columns") ? entry.get("columns").getAsInt() : 0;
  }

  private static <T> JsonArray list(List<T> items, BiConsumer<T, JsonObject> writer) {
    JsonArray array = new JsonArray();
    for (T item : items) {
      JsonObject entry = new JsonObject();
      writer.accept(item, entry);
      array.add(entry);
    }
    return array;
  }

  /** Reads a policy file, or the one in a run's folder. */
  public static PolicyFile read(Path path) {
    Path file = locate(path);
    try (InputStream in = Files.newInputStream(file)) {
      return read(in, file.toString());
    } catch (IOException error) {
      throw BadInputException.unreadable(Place.of(file), file, error);
    }
  }

  /** The file itself, or the one in a run's folder. */
  public static Path locate(Path path) {
    return Files.isDirectory(path) ? path.resolve(NAME) : path;
  }

  public static PolicyFile read(InputStream in, String name) throws IOException {
    return decode(Safetensors.read(in), name);
  }

  public static PolicyFile decode(byte[] bytes, String name) {
    Safetensors file = Safetensors.decode(bytes, name, FORMAT, VERSION);
    try {
      return new PolicyFile(
          decode(file),
          requireNonNull(file.metadata().get("config")),
          requireNonNull(file.metadata().get("provenance")),
          conditions(file));
    } catch (RuntimeException malformed) {
      throw Safetensors.damaged(name, "its graph cannot be read");
    } catch (NoClassDefFoundError missing) {
      throw Place.of(name)
          .error(
              "its body is a DJL block, which the runtime jar cannot run",
              "Maybe use the whole of Polgrad, and DjlPolicy.");
    }
  }

  private static FrozenPolicy decode(Safetensors file) {
    Map<String, Safetensors.Tensor> own = new LinkedHashMap<>();
    file.tensors()
        .forEach(
            (name, tensor) -> {
              if (name.startsWith(VALUE_TENSORS)) {
                own.put(name.substring(VALUE_TENSORS.length()), tensor);
              }
            });
    String value = file.metadata().get(VALUE);
    return decode(
            requireNonNull(file.metadata().get("graph")),
            file.tensors(),
            file.metadata().getOrDefault("form", ""))
        .withValue(value == null ? null : decode(value, own, ""));
  }

  private static FrozenPolicy decode(
      String json, Map<String, Safetensors.Tensor> tensors, String form) {
    JsonObject graph = JsonParser.parseString(json).getAsJsonObject();
    List<Node> nodes = GraphCodec.decode(graph.getAsJsonArray("nodes"), tensors);
    ItemsCodec items = ItemsCodec.of(graph);
    List<FrozenPolicy.Input> inputs = new ArrayList<>();
    for (JsonElement element : graph.getAsJsonArray("inputs")) {
      JsonObject entry = element.getAsJsonObject();
      Node node = nodes.get(entry.get("node").getAsInt());
      if (node.op() != Op.INPUT) {
        throw new IllegalArgumentException("an input is computed");
      }
      inputs.add(
          new FrozenPolicy.Input(
              FrozenPolicy.Role.valueOf(entry.get("role").getAsString()),
              node,
              entry.get("vector").getAsBoolean(),
              entry.get("first").getAsInt(),
              columns(entry),
              entry.has("optional"),
              items.axes(entry),
              range(entry.getAsJsonObject("range"))));
    }
    List<FrozenPolicy.Output> outputs = new ArrayList<>();
    for (JsonElement element : graph.getAsJsonArray("outputs")) {
      JsonObject entry = element.getAsJsonObject();
      outputs.add(
          new FrozenPolicy.Output(
              entry.get("name").getAsString(),
              nodes.get(entry.get("node").getAsInt()),
              entry.get("vector").getAsBoolean(),
              entry.getAsJsonArray("choices").asList().stream()
                  .map(JsonElement::getAsString)
                  .toList(),
              nodes.get(entry.get("probabilities").getAsInt()),
              columns(entry),
              items.axes(entry)));
    }
    List<FrozenPolicy.Guard> guards = new ArrayList<>();
    for (JsonElement element : graph.getAsJsonArray("guards")) {
      guards.add(
          new FrozenPolicy.Guard(
              element.getAsJsonObject().get("cause").getAsString(),
              nodes.get(element.getAsJsonObject().get("node").getAsInt())));
    }
    List<FrozenPolicy.Weights> weights = new ArrayList<>();
    for (Node node : nodes) {
      if (node.op() != Op.PARAM) {
        continue;
      }
      Safetensors.Tensor tensor = requireNonNull(tensors.get(node.name()));
      weights.add(new FrozenPolicy.Weights(node, tensor.shape(), tensor.values()));
    }
    Function<String, double[]> arrays = name -> requireNonNull(tensors.get(name)).values();
    boolean scaled = tensors.containsKey(SCALING + ".features.centre");
    return new FrozenPolicy(
        inputs,
        outputs,
        guards,
        weights,
        scaled ? Scaling.from(SCALING, arrays) : null,
        form,
        null);
  }
}
