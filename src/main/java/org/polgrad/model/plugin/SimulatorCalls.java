package org.polgrad.model.plugin;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.external;
import static org.polgrad.core.graph.Nodes.noise;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.polgrad.core.distribution.Integers;
import org.polgrad.core.distribution.Normal;
import org.polgrad.core.graph.External;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.spi.DifferentiableSimulator;
import org.polgrad.spi.Model;
import org.polgrad.spi.Simulator;

/** A simulator's start and step as nodes. Each call seeds its generator from the graph's noise. */
public final class SimulatorCalls {
  /** Three whole numbers that float32 holds exactly make one seed. */
  private static final int SEED_PARTS = 3;

  private static final double SEED_RANGE = 1 << 24;

  private SimulatorCalls() {}

  /** The first state, from the config's initial values. */
  public static Node start(Model model, Node initial) {
    if (!(model instanceof Simulator simulator)) {
      return initial;
    }
    return call(
        simulator,
        "start",
        initial,
        initial.size(),
        (argument, result, random) -> {
          System.arraycopy(argument, 0, result, 0, result.length);
          simulator.start(result, random);
        });
  }

  /** The next state, then the cost or reward, then whether the path is over. */
  public static Node step(Model model, Node state, Node decision, Node time) {
    int size = state.size();
    if (model instanceof DifferentiableSimulator smooth) {
      Node noise = noise(new Normal(), Math.max(1, smooth.noiseSize()), "simulator");
      return concat(
          external(Op.TENSOR, new TensorStep(smooth), size + 1, state, decision, time, noise),
          Nodes.ZERO);
    }
    Simulator simulator = (Simulator) model;
    return call(
        simulator,
        "step",
        concat(state, decision, time),
        size + 2,
        (argument, result, random) -> {
          double[] next = Arrays.copyOf(argument, size);
          result[size] =
              simulator.step(
                  next,
                  Arrays.copyOfRange(argument, size, size + decision.size()),
                  (int) argument[size + decision.size()],
                  random);
          result[size + 1] = simulator.isOver(next) ? 1 : 0;
          System.arraycopy(next, 0, result, 0, size);
        });
  }

  private interface Work {
    void run(double[] argument, double[] result, RandomGenerator random);
  }

  private static Node call(Simulator simulator, String stream, Node argument, int size, Work work) {
    Node seed = noise(new Integers(SEED_RANGE), SEED_PARTS, "simulator " + stream);
    External function =
        new External() {
          @Override
          public String name() {
            return simulator.name();
          }

          @Override
          public void apply(double[] values, double[] result) {
            long key = 0;
            for (int i = argument.size(); i < values.length; i++) {
              key = KeyedRandom.derive(key, (long) values[i]);
            }
            try {
              work.run(values, result, new KeyedRandom(key)::nextLong);
            } catch (RuntimeException error) {
              throw Plugins.failure(name(), error);
            }
          }
        };
    return external(Op.CALL, function, size, concat(argument, seed));
  }
}
