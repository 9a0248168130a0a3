package org.polgrad.app.act;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.model.policy.FrozenPolicy;

/**
 * Shares out the step from the typical decision to today's among the inputs. Each input is moved
 * from its typical value to today's in turn, and is credited with the mean change over several
 * orders, which estimates its Shapley value. The shares add up to the step.
 */
final class Attribution {
  /** Each is also run backward. */
  private static final int ORDERS = 8;

  /** With more cells, all those of one input move together. */
  private static final int MOST_SINGLE_CELLS = 24;

  /**
   * What one cell or one whole input did.
   *
   * @param effects for each element of the decisions, the change in its number, or in the
   *     probability of today's choice
   */
  record Share(String name, int[] cells, double[] effects) {}

  private final FrozenPolicy policy;
  private final List<FrozenPolicy.Cell> cells;
  private final double[] typical;
  private final Node row;
  private final Node results;
  private final Interpreter interpreter;

  Attribution(FrozenPolicy policy, List<FrozenPolicy.Cell> cells, double[] typical) {
    this.policy = policy;
    this.cells = cells;
    this.typical = typical;
    row = input("cells", cells.size());
    // A state that mixes today's inputs with typical ones may leave no feasible decision, and is
    // run anyway.
    results =
        policy.onRow(
            row,
            concat(
                concat(policy.outputs(), FrozenPolicy.Output::node),
                concat(policy.outputs(), FrozenPolicy.Output::probabilities)));
    interpreter = new Interpreter(List.of(results));
  }

  double[] typicalDecision(int size) {
    return Arrays.copyOf(run(typical), size);
  }

  private double[] run(double[] state) {
    interpreter.set(row, state);
    interpreter.run();
    return interpreter.get(results).clone();
  }

  /** Those that moved anything, the largest first. */
  List<Share> of(double[] state, double[] decision) {
    int[] moved =
        IntStream.range(0, state.length)
            .filter(i -> cells.get(i).read() && state[i] != typical[i])
            .toArray();
    Map<String, List<Integer>> groups = new LinkedHashMap<>();
    for (int i : moved) {
      String name =
          moved.length > MOST_SINGLE_CELLS ? cells.get(i).input().name() : cells.get(i).column();
      groups.computeIfAbsent(name, absent -> new ArrayList<>()).add(i);
    }
    List<Share> shares = new ArrayList<>();
    groups.forEach(
        (name, own) ->
            shares.add(
                new Share(
                    name, own.stream().mapToInt(i -> i).toArray(), new double[decision.length])));
    int[] watched = watched(decision);
    List<Share> order = new ArrayList<>(shares);
    Random random = new Random(0);
    for (int pass = 0; pass < 2 * ORDERS; pass++) {
      if (pass % 2 == 0) {
        Collections.shuffle(order, random);
      } else {
        Collections.reverse(order);
      }
      credit(order, state, watched);
    }
    ToDoubleFunction<Share> size = share -> Arrays.stream(share.effects()).map(Math::abs).sum();
    return shares.stream()
        .filter(share -> size.applyAsDouble(share) > 1e-12)
        .sorted(Comparator.comparingDouble(size).reversed())
        .toList();
  }

  private void credit(List<Share> order, double[] state, int[] watched) {
    double[] mixed = typical.clone();
    double[] before = run(mixed);
    for (Share share : order) {
      Arrays.stream(share.cells()).forEach(i -> mixed[i] = state[i]);
      double[] after = run(mixed);
      if (Arrays.stream(after).allMatch(Double::isFinite)) {
        for (int i = 0; i < watched.length; i++) {
          share.effects()[i] += (after[watched[i]] - before[watched[i]]) / (2 * ORDERS);
        }
        before = after;
      }
    }
  }

  /** For each element of the decisions, the result that stands for it. */
  private int[] watched(double[] decision) {
    int[] watched = new int[decision.length];
    int at = 0;
    int probabilities = decision.length;
    for (FrozenPolicy.Output output : policy.outputs()) {
      int heads = output.node().size();
      for (int head = 0; head < heads; head++, at++) {
        watched[at] =
            output.probabilities().size() == 0
                ? at
                : probabilities + (int) decision[at] * heads + head;
      }
      probabilities += output.probabilities().size();
    }
    return watched;
  }
}
