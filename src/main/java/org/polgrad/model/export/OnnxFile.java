package org.polgrad.model.export;

import static org.polgrad.core.graph.Nodes.pick;

import ai.onnx.proto.OnnxMl;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.Place;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.problem.ConstantRange;

/** A policy as an ONNX model: named float32 inputs and outputs around a float64 graph. */
public final class OnnxFile {
  private static final int OPSET = 17;
  private static final int IR_VERSION = 8;

  private OnnxFile() {}

  /** Refuses a policy that ONNX cannot hold exactly. */
  public static byte[] encode(PolicyFile file, Place place, String version) {
    FrozenPolicy policy = file.policy();
    Rewriter fixed = policy.greedy();
    Rewriter inlined = Graphs.inliningCalls();
    Map<String, Node> results = new LinkedHashMap<>();
    JsonObject choices = new JsonObject();
    for (FrozenPolicy.Output output : policy.outputs()) {
      if (output.node().size() > 0) {
        results.put(output.name(), output.node());
      }
    }
    List<FrozenPolicy.Input> inputs =
        policy.inputs().stream()
            .filter(input -> input.role() != FrozenPolicy.Role.NOISE)
            .sorted(Comparator.comparing(input -> input.range() != null))
            .toList();
    for (FrozenPolicy.Output output : policy.outputs()) {
      int count = output.choices().size();
      if (count == 0 || output.node().size() == 0) {
        continue;
      }
      String name = output.name() + "_probabilities";
      while (results.containsKey(name)
          || inputs.stream().map(FrozenPolicy.Input::name).toList().contains(name)) {
        name += "_";
      }
      Node chances = output.probabilities();
      int heads = output.node().size();
      results.put(name, pick(chances, chances.size(), i -> i % count * heads + i / count));

      choices.add(output.name(), new GsonBuilder().create().toJsonTree(output.choices()));
    }
    results.replaceAll((name, node) -> inlined.apply(fixed.apply(policy.unlessInfeasible(node))));
    requireExportable(results.values(), place);

    OnnxGraph graph = new OnnxGraph();
    for (FrozenPolicy.Input input : inputs) {
      String last = input.node().size() > 1 ? " to " + input.column(input.node().size() - 1) : "";
      ConstantRange range = input.range();
      if (range == null) {
        graph.input(input.name(), input.node(), input.column(0) + last);
      } else {
        graph.optionalInput(input.name(), input.node(), range.value());
      }
    }

    results.forEach(graph::output);
    OnnxMl.ModelProto.Builder model =
        OnnxMl.ModelProto.newBuilder()
            .setIrVersion(IR_VERSION)
            .setProducerName("polgrad")
            .setProducerVersion(version)
            .addOpsetImport(OnnxMl.OperatorSetIdProto.newBuilder().setDomain("").setVersion(OPSET))
            .setGraph(graph.build());
    model.addMetadataPropsBuilder().setKey("choices").setValue(choices.toString());
    model.addMetadataPropsBuilder().setKey("items").setValue(items(policy).toString());
    model.addMetadataPropsBuilder().setKey("config").setValue(file.config());
    model.addMetadataPropsBuilder().setKey("provenance").setValue(file.provenance());

    return model.build().toByteArray();
  }

  /** For each input and output whose items have names, those of its elements in order. */
  private static JsonObject items(FrozenPolicy policy) {
    JsonObject json = new JsonObject();
    BiConsumer<String, Value> named =
        (name, value) -> {
          if (!value.axes().isEmpty()) {
            json.add(name, new JsonArray());
            IntStream.range(0, value.size())
                .mapToObj(value::label)
                .forEach(json.getAsJsonArray(name)::add);
          }
        };
    policy.inputs().forEach(input -> named.accept(input.name(), input.value()));
    policy.outputs().forEach(output -> named.accept(output.name(), output.value()));
    return json;
  }

  private static void requireExportable(Collection<Node> results, Place place) {
    for (Node node : Graphs.order(results)) {
      if (node.op() == Op.TENSOR) {
        throw place.error(
            "the DJL block '" + node.external().name() + "' cannot be exported",
            "Maybe train with 'type: mlp'.");
      }
      if (node.op() == Op.CALL && node.external().asIteration(node.arg(0)) == null) {
        throw place.error(
            "'" + node.external().name() + "' runs only in Java, and cannot be exported",
            "Maybe run the policy with polgrad-runtime.jar, or through 'act'.");
      }
    }
  }
}
