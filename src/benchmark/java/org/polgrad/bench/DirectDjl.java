package org.polgrad.bench;

import ai.djl.Device;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDArrays;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.NDScope;
import ai.djl.ndarray.types.Shape;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.polgrad.core.distribution.Poisson;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.random.Sampler;
import org.polgrad.core.support.Text;
import org.polgrad.testing.Fixtures;

/**
 * Times an update of the DJL engine beside the same lost-sales rollout written directly against
 * DJL: the same scaling, network, bound, leak and Adam step, with no graph in between.
 */
public final class DirectDjl {
  private static final int PERIODS = 50;

  private final NDManager manager = NDManager.newBaseManager(Device.cpu());
  private final int paths;
  private final List<NDArray> weights = new ArrayList<>();
  private final List<NDArray> means = new ArrayList<>();
  private final List<NDArray> squares = new ArrayList<>();
  private final Map<Double, NDArray> constants = new HashMap<>();
  private final Sampler demand = new Poisson(5).sampler(new KeyedRandom(1));
  private NDArray carried;

  private DirectDjl(int paths) {
    this.paths = paths;
    Random random = new Random(1);
    for (long[] shape :
        new long[][] {{32, 4}, {32}, {32, 32}, {32}, {32, 32}, {32}, {1, 32}, {1}, {1, 4}}) {
      float[] values = new float[(int) new Shape(shape).size()];
      for (int i = 0; i < values.length; i++) {
        values[i] = (float) (0.1 * random.nextGaussian());
      }
      NDArray weight = manager.create(values, new Shape(shape)).duplicate();
      means.add(weight.zerosLike());
      squares.add(weight.zerosLike());
      weight.setRequiresGradient(true);
      weights.add(weight);
    }
    for (double value : new double[] {0, 1e-8, 1e-3, 0.01, 0.1, 0.3, 0.9, 0.999, 1, 2, 5, 9}) {
      constants.put(value, manager.create(new float[] {(float) value}).duplicate());
    }
    carried = manager.zeros(new Shape(paths, 4));
  }

  private NDArray number(double value) {
    return constants.get(value);
  }

  private NDArray layer(NDArray input, int first) {
    return ai.djl.nn.core.Linear.linear(
            input, weights.get(first), first < 8 ? weights.get(first + 1) : null)
        .head();
  }

  private NDArray loss() {
    float[] draws = new float[PERIODS * paths];
    for (int i = 0; i < draws.length; i++) {
      draws[i] = (float) demand.draw();
    }
    NDArray stock = carried.get(":, :1");
    NDArray pipeline = carried.get(":, 1:");
    NDList costs = new NDList();
    for (NDArray sold :
        manager.create(draws, new Shape((long) PERIODS * paths, 1)).duplicate().split(PERIODS)) {
      NDArray features = stock.concat(pipeline, 1).sub(number(5)).mul(number(0.3));
      NDArray units = features;
      for (int i = 0; i < 6; i += 2) {
        units = ai.djl.nn.Activation.relu(layer(units, i));
      }
      NDArray wish = layer(units, 6).add(layer(features, 8)).mul(number(2)).add(number(5));
      NDArray feasible = wish.maximum(number(0));
      NDArray outside = wish.sub(feasible);
      NDArray arriving =
          pipeline.concat(feasible.add(outside.sub(outside.stopGradient()).mul(number(0.1))), 1);
      NDArray left = stock.sub(sold).maximum(number(0));
      costs.add(
          left.add(sold.sub(stock).maximum(number(0)).mul(number(9)))
              .add(outside.square().mul(number(0.01))));
      stock = left.add(arriving.get(":, :1"));
      pipeline = arriving.get(":, 1:");
    }
    carried.close();
    carried = stock.concat(pipeline, 1).duplicate();
    NDScope.unregister(carried);
    return NDArrays.stack(costs).mean();
  }

  private void update() {
    try (NDScope scope = new NDScope()) {
      scope.suppressNotUsedWarning();
      JniUtils.setGradMode(true);
      NDArray loss = loss();
      JniUtils.backward((PtNDArray) loss, (PtNDArray) loss.onesLike(), false, false);
      JniUtils.setGradMode(false);
      List<NDArray> gradients = weights.stream().map(NDArray::getGradient).toList();
      NDArray norm =
          gradients.stream()
              .map(gradient -> gradient.square().sum())
              .reduce(NDArray::add)
              .orElseThrow()
              .sqrt()
              .maximum(number(1));
      for (int i = 0; i < weights.size(); i++) {
        NDArray gradient = gradients.get(i).div(norm);
        means.get(i).muli(number(0.9)).addi(gradient.mul(number(0.1)));
        squares.get(i).muli(number(0.999)).addi(gradient.square().mul(number(1e-3)));
        weights
            .get(i)
            .subi(means.get(i).div(squares.get(i).sqrt().add(number(1e-8))).mul(number(1e-3)));
        JniUtils.zeroGrad((PtNDArray) weights.get(i));
      }
    }
  }

  /** Prints the engine's time per update as a multiple of the direct one's: medians of turns. */
  public static void main(String[] args) {
    for (int paths : new int[] {64, 256, 1024}) {
      try (Throughput engine =
          new Throughput(
              Fixtures.shipped("lost-sales"),
              "djl",
              paths,
              PERIODS,
              Runtime.getRuntime().availableProcessors())) {
        DirectDjl direct = new DirectDjl(paths);
        Throughput.rate(engine::update, 3);
        Throughput.rate(direct::update, 3);
        double[] ratios =
            DoubleStream.generate(
                    () ->
                        Throughput.rate(direct::update, 0.6) / Throughput.rate(engine::update, 0.6))
                .limit(9)
                .sorted()
                .toArray();
        System.out.println(
            Text.format(
                "%d paths: the engine takes %.2f times as long as direct DJL", paths, ratios[4]));
      }
    }
  }
}
