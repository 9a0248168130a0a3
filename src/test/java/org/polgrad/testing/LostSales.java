package org.polgrad.testing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.polgrad.Policy;

/**
 * The relative values of configs/lost-sales.yaml by value iteration, in plain arithmetic. A state
 * is the stock and then the pipeline.
 */
public final class LostSales {
  private static final int DEMANDS = 22;

  private final Map<List<Integer>, Integer> numbers = new HashMap<>();
  private final List<List<Integer>> states = new ArrayList<>();
  private final double[] chances =
      IntStream.range(0, DEMANDS).mapToDouble(new PoissonDistribution(5)::probability).toArray();
  private double[] values;

  /**
   * Takes the orders to choose among in a state, and states after which any order up to 15 is
   * valued.
   */
  public LostSales(Function<List<Integer>, int[]> orders, List<List<Integer>> starts) {
    chances[DEMANDS - 1] += 1 - Arrays.stream(chances).sum();
    starts.forEach(
        start -> IntStream.rangeClosed(0, 15).forEach(order -> successors(start, order)));
    List<int[][]> moves = new ArrayList<>();
    while (moves.size() < states.size()) {
      List<Integer> state = states.get(moves.size());
      moves.add(
          Arrays.stream(orders.apply(state))
              .mapToObj(order -> successors(state, order))
              .toArray(int[][]::new));
    }
    values = new double[states.size()];
    double[] costs = states.stream().mapToDouble(this::cost).toArray();
    for (int round = 0; round < 150; round++) {
      double[] next = new double[values.length];
      Arrays.setAll(
          next,
          i ->
              costs[i]
                  + Arrays.stream(moves.get(i)).mapToDouble(this::expected).min().orElseThrow());
      values = Arrays.stream(next).map(value -> value - next[0]).toArray();
    }
  }

  /** Takes the orders of a policy. */
  public static LostSales under(Policy policy, List<List<Integer>> starts) {
    return new LostSales(
        state ->
            new int[] {(int) policy.decide(state.stream().mapToDouble(each -> each).toArray())[0]},
        starts);
  }

  private double cost(List<Integer> state) {
    int stock = state.get(0);
    return IntStream.range(0, DEMANDS)
        .mapToDouble(demand -> chances[demand] * Math.max(stock - demand, 9 * (demand - stock)))
        .sum();
  }

  private int[] successors(List<Integer> state, int order) {
    int[] all = new int[DEMANDS];
    for (int demand = 0; demand < DEMANDS; demand++) {
      List<Integer> next = new ArrayList<>(state.subList(1, state.size()));
      next.add(order);
      next.set(0, next.get(0) + Math.max(0, state.get(0) - demand));
      if (numbers.putIfAbsent(next, states.size()) == null) {
        states.add(next);
      }
      all[demand] = numbers.get(next);
    }
    return all;
  }

  private double expected(int[] successors) {
    double sum = 0;
    for (int demand = 0; demand < DEMANDS; demand++) {
      sum += chances[demand] * values[successors[demand]];
    }
    return sum;
  }

  /** How much more one order costs than another, over the whole future. */
  public double extraCost(List<Integer> state, int order, int instead) {
    return expected(successors(state, order)) - expected(successors(state, instead));
  }
}
