package org.polgrad.solve.finite;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.ObjIntConsumer;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.polgrad.model.problem.Horizon;

/**
 * The optimum of a finite model.
 *
 * @param choices the number of the best decision, by period and state; −1 where the state cannot be
 *     reached. An infinite horizon has one period
 * @param states how many can be reached
 */
record Plan(FiniteModel model, double cost, double error, int[][] choices, int states) {
  static Plan optimal(FiniteModel model) {
    return model.problem.horizon().isFinite() ? backwardInduction(model) : stationary(model);
  }

  boolean reaches(int code, int period) {
    return choices[period][code] >= 0;
  }

  double[] decision(int code, int period) {
    return model.decisions(code, period).get(choices[period][code]);
  }

  /** The decisions of all reached states, by period × points + code. */
  Map<Long, double[]> table() {
    int points = model.space.points();
    return LongStream.range(0, (long) choices.length * points)
        .filter(row -> reaches((int) (row % points), (int) (row / points)))
        .boxed()
        .parallel()
        .collect(
            Collectors.toMap(
                row -> row, row -> decision((int) (row % points), (int) (row / points))));
  }

  private static int[] unreached(FiniteModel model) {
    int[] none = new int[model.space.points()];
    Arrays.fill(none, -1);
    return none;
  }

  private static Plan stationary(FiniteModel model) {
    Reachable reached =
        Reachable.explore(
            model.start(), model.space.points(), code -> model.row(code, 0), model.spec.place());
    Bellman.Solution solution =
        Bellman.solve(
            reached,
            model.problem.horizon().discount(),
            Transition::cost,
            model.spec.policyIteration(),
            model.effort);
    int[] choices = unreached(model);
    for (int i = 0; i < reached.codes().length; i++) {
      choices[reached.codes()[i]] = solution.choices()[i];
    }
    return new Plan(
        model, solution.value(), solution.error(), new int[][] {choices}, reached.codes().length);
  }

  private static Plan backwardInduction(FiniteModel model) {
    Horizon horizon = model.problem.horizon();
    // A model that does not depend on t has the same rows in every period.
    Map<Integer, Transition[]> same = new ConcurrentHashMap<>();
    BiFunction<Integer, Integer, Transition[]> rows =
        (code, period) ->
            model.timed
                ? model.row(code, period)
                : same.computeIfAbsent(code, absent -> model.row(code, 0));
    List<int[]> reached = reached(model, rows);
    double[] values = Chain.terminal(model, reached.get(horizon.periods()));
    int[][] choices = new int[horizon.periods()][];
    for (int period = horizon.periods() - 1; period >= 0; period--) {
      double[] after = values;
      double[] before = new double[values.length];
      int[] best = unreached(model);
      int now = period;
      Arrays.stream(reached.get(period))
          .parallel()
          .forEach(
              code -> {
                Transition[] row = rows.apply(code, now);
                for (int i = 0; i < row.length; i++) {
                  double quality = row[i].cost() + horizon.discount() * row[i].expected(after, 0);
                  if (i == 0 || quality < before[code]) {
                    best[code] = i;
                    before[code] = quality;
                  }
                }
              });
      values = before;
      choices[period] = best;
    }
    int states = (int) reached.stream().distinct().flatMapToInt(Arrays::stream).distinct().count();
    return new Plan(model, model.start().expected(values, 0), 0, choices, states);
  }

  /** The states that some decisions reach in each period, and after the last. */
  private static List<int[]> reached(
      FiniteModel model, BiFunction<Integer, Integer, Transition[]> rows) {
    List<int[]> reached = new ArrayList<>(List.of(model.start().targets()));
    for (int period = 0; period < model.problem.horizon().periods(); period++) {
      int now = period;
      int[] codes = reached.get(period);
      boolean steady = !model.timed && period > 0 && Arrays.equals(codes, reached.get(period - 1));
      ObjIntConsumer<BitSet> step = (next, code) -> mark(rows.apply(code, now), next);
      reached.add(
          steady
              ? codes
              : Arrays.stream(codes).parallel().collect(BitSet::new, step, BitSet::or).stream()
                  .toArray());
    }
    return reached;
  }

  private static void mark(Transition[] row, BitSet targets) {
    for (Transition transition : row) {
      for (int target : transition.targets()) {
        targets.set(target);
      }
    }
  }
}
