package org.polgrad.model.policy;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.sumBlocks;
import static org.polgrad.core.graph.Nodes.zeros;
import static org.polgrad.core.yaml.Shape.Plain.EXPRESSION;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.lang.Compiler;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;

/**
 * One perceptron that every item (a store, a product) shares, so the weights do not grow with the
 * items. It reads the item's own features, their means over all items, and the common features. A
 * second perceptron makes the decisions that belong to no item, from the last two.
 */
public final class SharedNetwork implements Body {
  public static final Registry.Type<Form> TYPE =
      new Registry.Type<>(
          "shared",
          SharedNetwork::read,
          keys(key("items", EXPRESSION, "The number of like items of a shared policy.")));

  /** A shared network averages that noise over its items, and must outrun a growing backlog. */
  private static final double SCORE_RATE = 2;

  /**
   * Which elements of a vector are the items' own, in blocks of one value per item, and which are
   * common.
   */
  private record Layout(int[] own, int[] common) {}

  private final int items;
  private final double rateLimit;
  private final Node features;
  private final Layout inputs;
  private final Layout outputs;
  private final Perceptron perItem;
  private final Perceptron overall;

  private static Form read(Entry policy) {
    Expression items = policy.optional("items", Entry::expression);
    return (problem, spec) -> new SharedNetwork(problem, spec, items);
  }

  private SharedNetwork(Problem problem, PolicySpec spec, @Nullable Expression stated) {
    rateLimit = Perceptron.rateLimit(spec.hidden());
    items =
        stated != null
            ? Compiler.compile(stated, problem.scope())
                .count(stated.source(), "the number of items")
            : problem.decisions().stream().mapToInt(Decision::size).max().orElse(0);
    List<Node> parts = new ArrayList<>(Features.parts(problem, spec));
    if (spec.features() == null) {
      parts.addAll(Features.constantsOfSize(problem, items));
    }
    IntPredicate isOwn = size -> items > 1 && size > 0 && size % items == 0;
    Node own = concat(parts.stream().filter(part -> isOwn.test(part.size())).toList());
    if (own.size() == 0
        || problem.decisions().stream().noneMatch(decision -> decision.size() == items)) {
      throw spec.error(
          "a shared policy needs a feature and a decision with one element for each of several"
              + " items, and there are "
              + items
              + " item(s)",
          "Maybe set 'items', or use 'type: mlp'.");
    }
    int kinds = own.size() / items;
    Node means =
        mul(
            sumBlocks(pick(own, own.size(), i -> i % kinds * items + i / kinds), kinds),
            1.0 / items);
    features =
        concat(
            own, means, concat(parts.stream().filter(part -> !isOwn.test(part.size())).toList()));
    inputs =
        new Layout(
            IntStream.range(0, own.size()).toArray(),
            IntStream.range(own.size(), features.size()).toArray());
    List<Boolean> perItemOutput = new ArrayList<>();
    for (Decision decision : problem.decisions()) {
      perItemOutput.addAll(Collections.nCopies(decision.width(), decision.size() == items));
    }

    outputs =
        new Layout(
            IntStream.range(0, problem.width()).filter(perItemOutput::get).toArray(),
            IntStream.range(0, problem.width()).filter(i -> !perItemOutput.get(i)).toArray());
    int shared = inputs.common().length;
    int others = outputs.common().length;
    Activation activation = spec.activation();
    perItem =
        new Perceptron(
            "item.", kinds + shared, spec.hidden(), activation, outputs.own().length / items);
    overall =
        new Perceptron("common.", others == 0 ? 0 : shared, spec.hidden(), activation, others);
  }

  private SharedNetwork(SharedNetwork like, String prefix, List<Integer> hidden) {
    Activation activation = Activation.RELU;
    items = like.items;
    rateLimit = like.rateLimit;
    features = like.features;
    inputs = like.inputs;
    outputs = new Layout(IntStream.range(0, items).toArray(), new int[] {items});
    int shared = inputs.common().length;
    perItem =
        new Perceptron(
            prefix + "item.", inputs.own().length / items + shared, hidden, activation, 1);
    overall = new Perceptron(prefix + "common.", shared, hidden, activation, 1);
  }

  /** Another network on the same features, with one output for each item and a last one for all. */
  public SharedNetwork scoringItems(String prefix, List<Integer> hidden) {
    return new SharedNetwork(this, prefix, hidden);
  }

  public int items() {
    return items;
  }

  @Override
  public List<Parameter> parameters() {
    return Stream.concat(perItem.parameters().stream(), overall.parameters().stream()).toList();
  }

  @Override
  public Node features() {
    return features;
  }

  @Override
  public Node proposal(Scaling scaling) {
    Node standard =
        new Scale(
                pooled(scaling.features(), inputs, true), pooled(scaling.features(), inputs, false))
            .standardise(features);
    int kinds = inputs.own().length / items;
    int width = kinds + inputs.common().length;
    IntUnaryOperator source =
        i -> i % width < kinds ? i % width * items + i / width : inputs.common()[i % width - kinds];
    Node rows = pick(standard, items * width, source);

    Node common =
        outputs.common().length == 0 ? zeros(0) : overall.apply(pick(standard, inputs.common()));
    int results = outputs.own().length / items;
    int[] sources = new int[outputs.own().length + outputs.common().length];
    for (int i = 0; i < outputs.own().length; i++) {
      sources[outputs.own()[i]] = i % items * results + i / items;
    }
    for (int i = 0; i < outputs.common().length; i++) {
      sources[outputs.common()[i]] = outputs.own().length + i;
    }
    return new Scale(
            pooled(scaling.decisions(), outputs, true), pooled(scaling.decisions(), outputs, false))
        .restore(pick(concat(perItem.apply(rows), common), sources));
  }

  /**
   * The centres or the spreads, made the same for all items: their differences are what the network
   * reads.
   */
  private double[] pooled(Scale scale, Layout layout, boolean centres) {
    double[] values = (centres ? scale.centre() : scale.spread()).clone();
    for (int from = 0; from < layout.own().length; from += items) {
      int[] block = Arrays.copyOfRange(layout.own(), from, from + items);
      double mean =
          Arrays.stream(block).mapToDouble(i -> scale.centre()[i]).average().orElseThrow();
      // An element that never varies has its own size as its spread, which is no part of the
      // pool's.
      IntToDoubleFunction own =
          i ->
              scale.spread()[i] == Math.abs(scale.centre()[i]) ? 0 : Math.pow(scale.spread()[i], 2);
      IntToDoubleFunction total = i -> Math.pow(scale.centre()[i] - mean, 2) + own.applyAsDouble(i);
      double variance = Arrays.stream(block).mapToDouble(total).average().orElseThrow();

      for (int i : block) {
        values[i] =
            centres
                ? mean
                : variance > 1e-10 * mean * mean ? Math.sqrt(variance) : scale.spread()[block[0]];
      }
    }
    return values;
  }

  @Override
  public double rateShare(boolean pathwise) {
    return Math.min(pathwise ? 1 : SCORE_RATE, rateLimit);
  }

  @Override
  public double[] initialWeights(long key) {
    return concat(
            constant(perItem.initialWeights(key)),
            constant(overall.initialWeights(KeyedRandom.derive(key, 1))))
        .values();
  }

  @Override
  public boolean canRescale() {
    return true;
  }

  @Override
  public double[] rescale(double[] weights, Scaling from, Scaling to) {
    int split = perItem.parameters().stream().mapToInt(parameter -> parameter.node().size()).sum();
    int[] itemInputs =
        IntStream.concat(Arrays.stream(firstItem(inputs)), Arrays.stream(inputs.common()))
            .toArray();
    double[] own =
        perItem.rescale(
            Arrays.copyOf(weights, split),
            part(from, itemInputs, firstItem(outputs)),
            part(to, itemInputs, firstItem(outputs)));
    double[] common =
        overall.rescale(
            Arrays.copyOfRange(weights, split, weights.length),
            part(from, inputs.common(), outputs.common()),
            part(to, inputs.common(), outputs.common()));
    return concat(constant(own), constant(common)).values();
  }

  private int[] firstItem(Layout layout) {
    return IntStream.range(0, layout.own().length / items)
        .map(kind -> layout.own()[kind * items])
        .toArray();
  }

  private Scaling part(Scaling scaling, int[] read, int[] written) {
    return new Scaling(
        part(scaling.features(), inputs, read), part(scaling.decisions(), outputs, written));
  }

  private Scale part(Scale scale, Layout layout, int[] elements) {
    return new Scale(
        pick(constant(pooled(scale, layout, true)), elements).values(),
        pick(constant(pooled(scale, layout, false)), elements).values());
  }
}
