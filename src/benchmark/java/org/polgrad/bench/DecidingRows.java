package org.polgrad.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.polgrad.Policy;

/** Prints the median seconds in which a saved policy decides for so many rows, once it is warm. */
public final class DecidingRows {
  private static final int ROUNDS = 11;

  private DecidingRows() {}

  public static void main(String[] args) throws IOException {
    Policy policy = Policy.load(Path.of(args[0]));
    SplittableRandom random = new SplittableRandom(1);
    double[][] states = new double[Integer.parseInt(args[1])][];
    Arrays.setAll(
        states, row -> random.ints(policy.inputs().size(), 0, 9).asDoubleStream().toArray());
    double[] seconds = new double[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      long began = System.nanoTime();
      policy.decide(states);
      seconds[round] = (System.nanoTime() - began) / 1e9;
    }
    Arrays.sort(seconds);
    System.out.println(seconds[ROUNDS / 2]);
  }
}
