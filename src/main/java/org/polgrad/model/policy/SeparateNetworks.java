package org.polgrad.model.policy;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.pick;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;

/** One perceptron for each set of features, for the decisions that see that set. */
final class SeparateNetworks implements Body {
  /** Where a perceptron's inputs stand among the features, and its outputs in the proposal. */
  private record Part(Perceptron perceptron, int[] inputs, int[] outputs) {
    Scaling own(Scaling all) {
      return new Scaling(all.features().of(inputs), all.decisions().of(outputs));
    }
  }

  private final List<Part> parts = new ArrayList<>();
  private final Node features;
  private final int[] sources;
  private final double rateLimit;

  /** Takes the features of the decisions that list none of their own. */
  SeparateNetworks(Problem problem, Node usual, List<Integer> hidden, Activation activation) {
    Map<Node, IntStream.Builder> written = new LinkedHashMap<>();
    int width = 0;
    for (Decision decision : problem.decisions()) {
      Node seen = Objects.requireNonNullElse(decision.sees(), usual);
      for (int end = width + decision.width(); width < end; width++) {
        written.computeIfAbsent(seen, absent -> IntStream.builder()).add(width);
      }
    }
    features = concat(List.copyOf(written.keySet()));
    sources = new int[width];
    rateLimit = Math.min(1, Network.rateLimit(hidden, width));
    int read = 0;
    int made = 0;
    for (Map.Entry<Node, IntStream.Builder> each : written.entrySet()) {
      int[] inputs = IntStream.range(read, read + each.getKey().size()).toArray();
      int[] outputs = each.getValue().build().toArray();
      String prefix = "network" + parts.size() + ".";
      parts.add(
          new Part(
              new Perceptron(prefix, inputs.length, hidden, activation, outputs.length),
              inputs,
              outputs));
      read += inputs.length;
      for (int output : outputs) {
        sources[output] = made++;
      }
    }
  }

  @Override
  public List<Parameter> parameters() {
    return parts.stream().flatMap(part -> part.perceptron().parameters().stream()).toList();
  }

  @Override
  public Node features() {
    return features;
  }

  @Override
  public Node proposal(Scaling scaling) {
    Node standard = scaling.features().standardise(features);
    Node all = concat(parts, part -> part.perceptron().apply(pick(standard, part.inputs())));
    return scaling.decisions().restore(pick(all, sources));
  }

  @Override
  public double rateShare(boolean pathwise) {
    return rateLimit * (pathwise ? 1 : Network.SCORE_RATE);
  }

  @Override
  public double[] initialWeights(long key) {
    return IntStream.range(0, parts.size())
        .mapToObj(i -> parts.get(i).perceptron().initialWeights(KeyedRandom.derive(key, i)))
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  @Override
  public boolean canRescale() {
    return true;
  }

  @Override
  public double[] rescale(double[] weights, Scaling from, Scaling to) {
    Map<Node, double[]> values = Parameter.split(parameters(), weights);
    return concat(
            parts,
            part -> {
              double[] own =
                  Parameter.join(
                      part.perceptron().parameters(),
                      each -> Objects.requireNonNull(values.get(each.node())));
              return constant(part.perceptron().rescale(own, part.own(from), part.own(to)));
            })
        .values();
  }
}
