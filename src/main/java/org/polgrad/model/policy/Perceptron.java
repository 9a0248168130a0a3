package org.polgrad.model.policy;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.dense;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.pick;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.random.KeyedRandom;

/**
 * Hidden layers beside a direct linear map from input to output. The direct map makes linear rules
 * exact, and carries them on to states far outside training. The output starts at zero.
 */
public final class Perceptron {
  /** A step in every weight moves a wider layer's output further, so it takes shorter ones. */
  private static final double USUAL_WIDTH = 32;

  private record Layer(Parameter weights, Parameter bias) {}

  private final List<Layer> hidden = new ArrayList<>();
  private final Activation activation;
  private final Layer output;
  private final Parameter direct;
  private final List<Parameter> parameters = new ArrayList<>();
  private final int inputs;
  private final int rising;

  /** Parameter names start with the prefix. */
  public Perceptron(
      String prefix, int inputs, List<Integer> widths, Activation activation, int outputs) {
    this(prefix, inputs, widths, activation, outputs, 0);
  }

  /**
   * The outputs never fall as one of so many first inputs rises: the weights on the way from those
   * are bounded below by zero. Every other unit is then mirrored, so that the function need not be
   * convex (Runje and Shankaranarayana 2023).
   */
  Perceptron(
      String prefix,
      int inputs,
      List<Integer> widths,
      Activation activation,
      int outputs,
      int rising) {
    this.inputs = inputs;
    this.activation = activation;
    this.rising = rising;
    int width = inputs;
    for (int next : inputs == 0 ? List.<Integer>of() : widths) {
      hidden.add(layer(prefix + "hidden" + hidden.size(), next, width));
      width = next;
    }
    output = layer(prefix + "output", outputs, width);
    direct = matrix(prefix + "direct.weight", outputs, hidden.isEmpty() ? 0 : inputs, rising);
    parameters.add(direct);
    parameters.removeIf(parameter -> parameter.node().size() == 0);
  }

  private Layer layer(String name, int rows, int columns) {
    int positive = hidden.isEmpty() || rising == 0 ? rising : columns;
    Parameter weights = matrix(name + ".weight", rows, columns, positive);
    Layer layer = new Layer(weights, Parameter.free(name + ".bias", rows));

    parameters.addAll(List.of(layer.weights(), layer.bias()));
    return layer;
  }

  private static Parameter matrix(String name, int rows, int columns, int positive) {
    Parameter free = Parameter.free(name, rows, columns);
    double[] min = free.min().clone();
    for (int i = 0; i < min.length; i++) {
      min[i] = i % columns < positive ? 0 : min[i];
    }
    return new Parameter(free.node(), free.shape(), min, free.max());
  }

  /** The most that layers of these widths bear, as a multiple of the usual rate. */
  static double rateLimit(List<Integer> widths) {
    return USUAL_WIDTH / widths.stream().mapToInt(width -> width).max().orElse(1);
  }

  public List<Parameter> parameters() {
    return List.copyOf(parameters);
  }

  /** Takes one input vector, or several items' one after another. */
  public Node apply(Node input) {
    if (inputs == 0) {
      return output.bias().node();
    }
    Node units = input;
    for (Layer layer : hidden) {
      Node sums = apply(layer, units);
      Node mirror = rising == 0 ? Nodes.ONE : pick(constant(1, -1), sums.size(), i -> i % 2);
      units = mul(activation.apply(mul(sums, mirror)), mirror);
    }
    Node result = apply(output, units);
    return hidden.isEmpty()
        ? result
        : add(result, dense(direct.node(), output.bias().node().size(), input, null));
  }

  private static Node apply(Layer layer, Node input) {
    return dense(layer.weights().node(), layer.bias().node().size(), input, layer.bias().node());
  }

  /** Hidden weights are uniform with variance 1 / fan-in. Biases spread the first layer's kinks. */
  public double[] initialWeights(long key) {
    KeyedRandom random = new KeyedRandom(key);
    Map<Node, double[]> values = new HashMap<>();
    for (Layer layer : hidden) {
      double reach = Math.sqrt(3.0 / layer.weights().shape().get(1));
      double[] weights = uniform(random, layer.weights().node().size(), reach);
      // Positive weights add up where signed ones would cancel, so they start smaller.
      double[] min = layer.weights().min();
      double shrink = Math.min(1, reach);
      Arrays.setAll(weights, i -> min[i] < 0 ? weights[i] : Math.abs(weights[i]) * shrink);
      values.put(layer.weights().node(), weights);
      values.put(
          layer.bias().node(),
          uniform(random, layer.bias().node().size(), layer.equals(hidden.get(0)) ? 1 : 0.1));
    }
    return Parameter.join(
        parameters,
        parameter -> values.getOrDefault(parameter.node(), new double[parameter.node().size()]));
  }

  private static double[] uniform(KeyedRandom random, int size, double reach) {
    double[] values = new double[size];
    Arrays.setAll(values, i -> reach * (2 * random.nextOpen() - 1));
    return values;
  }

  /** The weights that compute the same function when input and output are scaled anew. */
  public double[] rescale(double[] weights, Scaling from, Scaling to) {
    Map<Node, double[]> values = Parameter.split(parameters, weights);
    Function<Parameter, double[]> get =
        parameter -> values.getOrDefault(parameter.node(), new double[0]);
    Layer first = hidden.isEmpty() ? output : hidden.get(0);
    double[] bias = get.apply(output.bias());
    rescaleInput(
        get.apply(first.weights()), get.apply(first.bias()), from.features(), to.features());
    rescaleInput(get.apply(direct), bias, from.features(), to.features());
    Scale before = from.decisions();
    Scale after = to.decisions();
    for (double[] rows : List.of(get.apply(output.weights()), get.apply(direct), bias)) {
      for (int i = 0; i < rows.length; i++) {
        int row = i / (rows.length / bias.length);
        rows[i] *= before.spread()[row] / after.spread()[row];
      }
    }
    for (int row = 0; row < bias.length; row++) {
      bias[row] += (before.centre()[row] - after.centre()[row]) / after.spread()[row];
    }
    return Parameter.join(parameters, get);
  }

  private void rescaleInput(double[] matrix, double[] bias, Scale before, Scale after) {
    for (int i = 0; i < matrix.length; i++) {
      int column = i % inputs;
      bias[i / inputs] +=
          matrix[i] * (after.centre()[column] - before.centre()[column]) / before.spread()[column];
      matrix[i] *= after.spread()[column] / before.spread()[column];
    }
  }
}
