package org.polgrad.export;

import static org.polgrad.expr.Nodes.pick;

import ai.onnx.proto.OnnxMl;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonObject;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.polgrad.checkpoint.PolicyFile;
import org.polgrad.expr.Graphs;
import org.polgrad.expr.Node;
import org.polgrad.expr.Op;
import org.polgrad.expr.Rewriter;
import org.polgrad.policy.FrozenPolicy;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Place;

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
        policy.inputs().stream().filter(input -> input.role() != FrozenPolicy.Role.NOISE).toList();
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
      results.put(
          name,
          pick(
              output.probabilities(),
              output.probabilities().size(),
              i -> i % count * output.node().size() + i / count));
      choices.add(output.name(), new GsonBuilder().create().toJsonTree(output.choices()));
    }
    results.replaceAll((name, node) -> inlined.apply(fixed.apply(policy.unlessInfeasible(node))));
    requireExportable(results.values(), place);

    OnnxGraph graph = new OnnxGraph();
    inputs.forEach(
        input ->
            graph.input(
                input.name(),
                input.node(),
                input.column(0)
                    + (input.node().size() > 1
                        ? " to " + input.column(input.node().size() - 1)
                        : "")));
    results.forEach(graph::output);
    OnnxMl.ModelProto.Builder model =
        OnnxMl.ModelProto.newBuilder()
            .setIrVersion(IR_VERSION)
            .setProducerName("polgrad")
            .setProducerVersion(version)
            .addOpsetImport(OnnxMl.OperatorSetIdProto.newBuilder().setDomain("").setVersion(OPSET))
            .setGraph(graph.build());
    new TreeMap<>(
            Map.of(
                "provenance",
                file.provenance(),
                "config",
                file.config(),
                "choices",
                choices.toString()))
        .forEach((key, value) -> model.addMetadataPropsBuilder().setKey(key).setValue(value));
    return model.build().toByteArray();
  }

  private static void requireExportable(Collection<Node> results, Place place) {
    for (Node node : Graphs.order(results)) {
      if (node.op() == Op.TENSOR) {
        throw new BadInputException(
            place,
            "the DJL block '" + node.external().name() + "' cannot be exported",
            "Maybe train with 'type: mlp'.");
      }
      if (node.op() == Op.CALL) {
        throw new BadInputException(
            place,
            "'problem.constraints' form a general polyhedron (a "
                + node.external().name()
                + "), whose iterative solver cannot be exported exactly",
            "Maybe run the policy with polgrad-runtime.jar, or through 'act'.");
      }
    }
  }
}
