package org.polgrad.model.problem;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Text;
import org.polgrad.table.assemble.FileSpec;

/**
 * Follows rows of data through the states. A state that was made from a row which is not yet known
 * holds the future, and no decision may read it.
 */
public final class Foresight {
  private static final int NONE = Integer.MIN_VALUE / 2;

  /** A chain of more states than this is taken to have lost nothing on the way. */
  private static final int MOST_PASSES = 10_000;

  private final Problem problem;

  /**
   * For each column, and each element of each state: the last row that it depends on, counted from
   * t.
   */
  private final Map<FileSpec.Column, Map<Node, int[]>> held = new LinkedHashMap<>();

  public Foresight(Problem problem) {
    this.problem = problem;
    for (FileSpec.Column column : problem.data().spec().columns()) {
      held.put(column, follow(column));
    }
  }

  private Map<Node, int[]> follow(FileSpec.Column column) {
    Map<Node, int[]> states = new HashMap<>();
    problem
        .states()
        .forEach(
            state ->
                states.put(state.input(), lastRows(state.initial(), column, Map.of()).clone()));
    boolean changed = true;
    for (int pass = 0; changed && pass < MOST_PASSES; pass++) {
      changed = false;
      for (State state : problem.states()) {
        int[] own = requireNonNull(states.get(state.input()));
        int[] next = lastRows(state.next(), column, states);
        for (int i = 0; i < own.length; i++) {
          // By the next period a row has come one nearer, and one that is known can leak no more.
          boolean further = next[i] - 1 > Math.max(own[i], column.known());
          own[i] = further ? next[i] - 1 : own[i];
          changed |= further;
        }
      }
    }
    return states;
  }

  /** For each element of a value, the last row of the column that it depends on. */
  private static int[] lastRows(Node value, FileSpec.Column column, Map<Node, int[]> states) {
    Map<Node, int[]> rows = new HashMap<>(states);
    for (Node node : Graphs.order(List.of(value), states::containsKey)) {
      List<int[]> args = node.args().stream().map(arg -> requireNonNull(rows.get(arg))).toList();
      int furthest = args.stream().flatMapToInt(Arrays::stream).max().orElse(NONE);
      IntUnaryOperator element =
          switch (node.op()) {
            case DATA ->
                i -> node.window().column().equals(column.name()) ? node.window().from() + i : NONE;
            case PICK -> i -> args.get(0)[node.indices()[i]];
            case CONCAT -> {
              int[] joined = args.stream().flatMapToInt(Arrays::stream).toArray();
              yield i -> joined[i];
            }
            default ->
                i ->
                    node.op().isElementwise()
                        ? args.stream().mapToInt(arg -> arg[i % arg.length]).max().orElseThrow()
                        : furthest;
          };
      rows.put(node, IntStream.range(0, node.size()).map(element).toArray());
    }
    return requireNonNull(rows.get(value));
  }

  /** The error for a value that sees an unknown row through a state, if it does. */
  public Optional<BadInputException> leak(Node value, String reader) {
    for (Map.Entry<FileSpec.Column, Map<Node, int[]>> each : held.entrySet()) {
      FileSpec.Column column = each.getKey();
      for (State state : problem.states()) {
        int[] own = requireNonNull(each.getValue().get(state.input()));
        // The value's own rows are checked elsewhere, so here they belong to no column.
        FileSpec.Column none =
            new FileSpec.Column("", List.of(), false, 0, null, false, null, column.place());
        int last =
            Arrays.stream(own).max().orElse(NONE) <= column.known()
                ? NONE
                : Arrays.stream(lastRows(value, none, Map.of(state.input(), own)))
                    .max()
                    .orElse(NONE);
        if (last > column.known()) {
          String cause =
              "there is a look-ahead: '%s' holds %s from row %s, but only rows up to %s are known"
                  + " when deciding, and %s reads it";
          String known = Visibility.row(column.known());
          cause =
              Text.format(cause, state.name(), column.name(), Visibility.row(last), known, reader);
          String fix =
              "Maybe make its 'initial' and 'next' from earlier rows, or leave it out of"
                  + " 'policy.features'.";
          return Optional.of(state.error(cause, fix));
        }
      }
    }
    return Optional.empty();
  }
}
