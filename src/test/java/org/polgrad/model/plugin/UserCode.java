package org.polgrad.model.plugin;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.nn.Block;
import ai.djl.nn.SequentialBlock;
import ai.djl.nn.core.Linear;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleFunction;
import java.util.random.RandomGenerator;
import org.polgrad.spi.DifferentiableSimulator;
import org.polgrad.spi.PolicyBlock;
import org.polgrad.spi.Simulator;

/** What a user might write. Each model is x′ = x + u + noise at the cost x² + u². */
public final class UserCode {
  private UserCode() {}

  public static class Walk implements Simulator {
    @Override
    public String name() {
      return "walk";
    }

    @Override
    public int stateSize() {
      return 1;
    }

    @Override
    public int decisionSize() {
      return 1;
    }

    @Override
    public double step(double[] state, double[] decision, int period, RandomGenerator random) {
      double cost = state[0] * state[0] + decision[0] * decision[0];
      state[0] += decision[0] + random.nextGaussian();
      return cost;
    }
  }

  /** Goes wrong in the way that the constant "fault" picks. */
  public static final class Faulty extends Walk {
    private final AtomicLong calls = new AtomicLong();
    private int fault;

    @Override
    public String name() {
      return "faulty";
    }

    @Override
    public Simulator configure(Map<String, double[]> constants) {
      fault = (int) constants.get("fault")[0];
      return this;
    }

    @Override
    public double step(double[] state, double[] decision, int period, RandomGenerator random) {
      return fault == 0
          ? calls.incrementAndGet() % 1009
          : fault == 1 ? Math.log(2 - period) : decision[1];
    }
  }

  public static final class SmoothWalk implements DifferentiableSimulator {
    @Override
    public String name() {
      return "smooth-walk";
    }

    @Override
    public int stateSize() {
      return 1;
    }

    @Override
    public int decisionSize() {
      return 1;
    }

    @Override
    public int noiseSize() {
      return 1;
    }

    @Override
    public NDList step(
        NDArray state,
        NDArray decision,
        NDArray period,
        NDArray noise,
        DoubleFunction<NDArray> number) {
      return new NDList(
          state.add(decision).add(noise), state.square().add(decision.pow(number.apply(2))));
    }
  }

  public static final class Tiny implements PolicyBlock {
    @Override
    public String name() {
      return "tiny";
    }

    @Override
    public Block create(int inputs, int outputs) {
      return new SequentialBlock()
          .add(Linear.builder().setUnits(8).build())
          .add(ai.djl.nn.Activation::tanh)
          .add(Linear.builder().setUnits(outputs).build());
    }
  }
}
