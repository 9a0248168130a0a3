package org.polgrad.bench;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import org.polgrad.core.support.Text;
import org.polgrad.solve.linear.ScaledPrograms;

/** Sets the solver behind hindsight and lookahead beside ojAlgo's, for accuracy and for speed. */
public final class LinearSolvers {
  private static final int PROGRAMS = 1000;

  private LinearSolvers() {}

  public static void main(String[] args) {
    System.setProperty("shut.up.ojAlgo", "true");
    System.out.println(
        "| Solver | Right to 1e-5 | Gave up | Too high | Too low | 24 periods, ms | 200 | 800 |");
    System.out.println("|---|--:|--:|--:|--:|--:|--:|--:|");
    print("Polgrad", ScaledPrograms.Case::ours);
    print("ojAlgo", ScaledPrograms.Case::theirs);
  }

  private static void print(String name, ToDoubleFunction<ScaledPrograms.Case> solver) {
    int[] counts = new int[4];
    for (int seed = 0; seed < PROGRAMS; seed++) {
      ScaledPrograms.Case each = ScaledPrograms.of(seed);
      double error = (solver.applyAsDouble(each) - each.optimum) / Math.abs(each.optimum);
      counts[Math.abs(error) < 1e-5 ? 0 : Double.isNaN(error) ? 1 : error > 0 ? 2 : 3]++;
    }
    StringBuilder row = new StringBuilder("| " + name + " |");
    Arrays.stream(counts).forEach(count -> row.append(' ').append(count).append(" |"));
    for (int periods : new int[] {24, 200, 800}) {
      double[] times = new double[periods < 100 ? 101 : 3];
      for (int round = 0; round < times.length; round++) {
        ScaledPrograms.Case store = ScaledPrograms.store(periods);
        long began = System.nanoTime();
        solver.applyAsDouble(store);
        times[round] = (System.nanoTime() - began) / 1e6;
      }
      Arrays.sort(times);
      row.append(' ').append(Text.number(times[times.length / 2], 2)).append(" |");
    }
    System.out.println(row);
  }
}
