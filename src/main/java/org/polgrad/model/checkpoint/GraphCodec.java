package org.polgrad.model.checkpoint;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.dense;
import static org.polgrad.core.graph.Nodes.external;
import static org.polgrad.core.graph.Nodes.gather;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.map;
import static org.polgrad.core.graph.Nodes.param;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.sumBlocks;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.support.Place;
import org.polgrad.model.constraint.FlowRepair;
import org.polgrad.model.constraint.LargestRemainders;
import org.polgrad.model.constraint.Solver;
import org.polgrad.model.plugin.BlockFunction;

/**
 * A graph as a JSON list of nodes, each after its arguments. The numbers of constants and
 * parameters are arrays of the file, so they are stored exactly. The JSON has these lists:
 *
 * <ul>
 *   <li>{@code nodes}: {@code op} and {@code size}; {@code args}, which are positions of earlier
 *       nodes; {@code name} for an input, an array or a call; {@code indices} for a pick.
 *   <li>{@code inputs}: {@code node}, {@code vector}, {@code first} (the first data row, counted
 *       from t) and {@code role}. That is STATE, TIME, DATA, CONSTANT, or NOISE, which is zero for
 *       the most probable choice and Gumbel noise to sample.
 *   <li>{@code outputs}: {@code name}, {@code node}, {@code vector}, {@code choices}, and the
 *       {@code probabilities} node, with a block for each choice.
 *   <li>{@code items}, if any: the {@code keys} that name some items, and their {@code names}, each
 *       a list of cells.
 *   <li>{@code guards}: a {@code node} that is positive when no decision is feasible, and its
 *       {@code cause}.
 * </ul>
 *
 * <p>An input or output that is a matrix also has {@code columns}, and its elements run row by row.
 * An observed value has the role STATE. So has {@code memory}, whose next value is the output
 * {@code memory_next}. A time or a calendar that a caller may leave out has {@code optional}, and a
 * constant has its {@code range}. Where elements have names, {@code axes} gives each axis's
 * position in {@code items}, or −1.
 */
final class GraphCodec {
  private static final int MAX_ELEMENTS = 20_000_000;

  private GraphCodec() {}

  /** Writes nodes that are in order, and adds their constants to the arrays. */
  static JsonArray encode(List<Node> order, Map<String, Safetensors.Tensor> tensors) {
    Map<Node, Integer> numbers = new HashMap<>();
    JsonArray nodes = new JsonArray();
    for (Node node : order) {
      JsonObject entry = new JsonObject();
      entry.addProperty("op", node.op().name());
      entry.addProperty("size", node.size());
      if (node.isConstant()) {
        entry.addProperty("name", "constant." + numbers.size());
        tensors.put("constant." + numbers.size(), Safetensors.Tensor.vector(node.values()));
      } else if (node.op().isLeaf()) {
        entry.addProperty("name", node.name());
      } else {
        entry.add(
            "args",
            array(
                node.args().stream().mapToInt(arg -> requireNonNull(numbers.get(arg))).toArray()));
      }
      if (node.op() == Op.TENSOR || node.op() == Op.CALL) {
        entry.addProperty("name", node.external().name());
      }
      if (node.op() == Op.PICK) {
        entry.add("indices", array(node.indices()));
      }
      numbers.put(node, numbers.size());
      nodes.add(entry);
    }
    return nodes;
  }

  /** Builds the nodes again through the checks that every graph passes. */
  static List<Node> decode(JsonArray entries, Map<String, Safetensors.Tensor> tensors) {
    List<Node> nodes = new ArrayList<>();
    long elements = 0;
    for (JsonElement element : entries) {
      JsonObject entry = element.getAsJsonObject();
      int size = entry.get("size").getAsInt();
      Op op = Op.valueOf(entry.get("op").getAsString());
      elements += op == Op.PARAM ? 0 : size;
      if (size < 0 || elements > MAX_ELEMENTS) {
        throw new IllegalArgumentException("the graph is too large");
      }
      List<Node> args = new ArrayList<>();
      if (!op.isLeaf()) {
        for (int number : integers(entry.getAsJsonArray("args"))) {
          args.add(nodes.get(number));
        }
      }
      Node node = build(op, size, args, entry, tensors);
      if (node.size() != size) {
        throw new IllegalArgumentException("a node has the wrong size");
      }
      nodes.add(node);
    }
    return nodes;
  }

  private static Node build(
      Op op, int size, List<Node> args, JsonObject entry, Map<String, Safetensors.Tensor> tensors) {
    return switch (op) {
      case CONST -> constant(requireNonNull(tensors.get(entry.get("name").getAsString())).values());
      case PARAM ->
          param(
              entry.get("name").getAsString(),
              requireNonNull(tensors.get(entry.get("name").getAsString())).values().length);
      case INPUT -> input(entry.get("name").getAsString(), size);
      case PICK -> pick(args.get(0), integers(entry.getAsJsonArray("indices")));
      case TENSOR -> {
        String name = entry.get("name").getAsString();
        BlockFunction block =
            new BlockFunction(name, Place.of("the policy"), args.get(0).size(), size);
        yield external(op, block, size, args.get(0), args.get(1));
      }
      case CONCAT -> concat(args);
      case SUM -> sumBlocks(args.get(0), size);
      case DENSE ->
          dense(
              args.get(0),
              size / Node.items(size, args.get(1).size(), args.get(0).size()),
              args.get(1),
              args.size() > 2 ? args.get(2) : null);
      case CALL -> {
        String name = entry.get("name").getAsString();
        yield FlowRepair.named(name, args.get(0))
            .or(() -> LargestRemainders.named(name, args.get(0)))
            .orElseGet(() -> Solver.named(name, args.get(0)));
      }
      case GATHER -> gather(args.get(0), args.get(1));
      default -> {
        if (!op.isElementwise()
            || args.isEmpty()
            || Set.of(Op.LABEL, Op.POISSON, Op.BINOMIAL).contains(op)) {
          throw new IllegalArgumentException("a policy has no " + op);
        }
        yield map(op, args.toArray(new Node[0]));
      }
    };
  }

  private static JsonArray array(int[] values) {
    JsonArray array = new JsonArray();
    for (int value : values) {
      array.add(value);
    }
    return array;
  }

  private static int[] integers(JsonArray array) {
    int[] values = new int[array.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = array.get(i).getAsInt();
    }
    return values;
  }
}
