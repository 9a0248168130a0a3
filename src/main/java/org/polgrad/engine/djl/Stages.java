package org.polgrad.engine.djl;

import static java.util.Objects.requireNonNull;

import ai.djl.ndarray.NDArray;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.engine.Carry;

/**
 * Cuts the work of a period into stages. Only what a recurrence needs runs period by period. All
 * else runs once on the stacked periods of a span, which takes far fewer tensor operations.
 */
final class Stages {
  private final Tensors tensors;
  private final List<TensorProgram> programs = new ArrayList<>();

  /** The nodes that differ between paths, and those of them that the stages so far compute. */
  private final Set<Node> perPath;

  private final Set<Node> made = new HashSet<>();

  /** What some stage takes from an earlier one, and so what that one must leave in the span. */
  private final Set<Node> handedOn = new HashSet<>();

  /** Takes all that any stage will compute. */
  Stages(Tensors tensors, List<Node> roots) {
    this.tensors = tensors;
    this.perPath = Graphs.downstream(roots, node -> node.op() == Op.INPUT || node.op() == Op.NOISE);
    made.addAll(Graphs.find(Op.NOISE, roots));
  }

  /** One program, with what it takes from the span and what it could leave there. */
  private class Stage {
    final TensorProgram program;
    final List<Node> roots;
    final List<Node> inputs;
    final List<Node> own;
    private @Nullable List<Node> outputs;

    Stage(List<Node> roots, List<Node> variables) {
      this.roots = roots;
      Predicate<Node> known = node -> made.contains(node) || !perPath.contains(node);
      own =
          Stream.concat(variables.stream(), Graphs.order(roots, known).stream())
              .distinct()
              .toList();
      inputs =
          Stream.concat(roots.stream(), own.stream().flatMap(node -> node.args().stream()))
              .filter(made::contains)
              .distinct()
              .toList();
      program = new TensorProgram(tensors, roots, known);
      handedOn.addAll(inputs);
      made.addAll(own);
      programs.add(program);
    }

    /** Known only once all stages are made. */
    List<Node> outputs() {
      outputs = outputs == null ? own.stream().filter(handedOn::contains).toList() : outputs;
      return outputs;
    }
  }

  /** Values for all periods of a span at once. */
  final class Stacked extends Stage {
    Stacked(List<Node> roots) {
      super(roots, List.of());
    }

    /** The roots' values, which live in the current scope. */
    List<NDArray> run(Span span, Map<Node, NDArray> shared) {
      Map<Node, NDArray> values = new IdentityHashMap<>(shared);
      inputs.forEach(node -> values.put(node, span.stacked(node)));
      int rows = span.periods * span.paths;
      List<NDArray> results = program.run(values, rows);
      outputs().forEach(node -> span.put(node, requireNonNull(values.get(node))));
      return IntStream.range(0, roots.size())
          .mapToObj(i -> TensorProgram.perPath(results.get(i), rows, roots.get(i).size()))
          .toList();
    }
  }

  /**
   * Variables that pass from period to period. What does not depend on them is worked out first,
   * for the whole span.
   */
  final class Recurrence {
    final List<Node> variables;
    private final Stacked ahead;
    private final Stage step;

    Recurrence(List<Carry> carries) {
      variables = carries.stream().map(Carry::variable).toList();
      List<Node> nexts = carries.stream().map(Carry::next).toList();
      Set<Node> moved = Graphs.downstream(nexts, Set.copyOf(variables)::contains);
      Stream<Node> read =
          Stream.concat(nexts.stream(), moved.stream().flatMap(node -> node.args().stream()));
      Predicate<Node> early = node -> !moved.contains(node) && !made.contains(node);
      ahead = new Stacked(read.filter(perPath::contains).filter(early).distinct().toList());
      step = new Stage(nexts, variables);
    }

    /** Takes the variables through the span, and returns what they come to. The span owns those. */
    List<NDArray> run(Span span, Map<Node, NDArray> shared, List<NDArray> from, boolean backwards) {
      Tensors.scoped(
          () -> {
            ahead.run(span, shared);
            step.inputs.forEach(span::apart);
          });
      List<Node> outputs = step.outputs();
      NDArray[][] kept = new NDArray[outputs.size()][span.periods];
      NDArray[] current = from.toArray(new NDArray[0]);
      Map<Node, NDArray> values = new IdentityHashMap<>(shared);
      for (int done = 0; done < span.periods && current.length > 0; done++) {
        int period = backwards ? span.periods - 1 - done : done;
        Tensors.scoped(
            () -> {
              step.inputs.forEach(node -> values.put(node, span.apart(node).get(period)));
              IntStream.range(0, current.length)
                  .forEach(i -> values.put(variables.get(i), current[i]));
              List<NDArray> nexts = step.program.run(values, span.paths);
              for (int i = 0; i < kept.length; i++) {
                kept[i][period] = span.own(requireNonNull(values.get(outputs.get(i))));
              }
              Arrays.setAll(
                  current,
                  i ->
                      span.own(
                          perPath.contains(step.roots.get(i))
                              ? nexts.get(i)
                              : nexts.get(i).broadcast(span.paths, variables.get(i).size())));
            });
      }
      IntStream.range(0, kept.length)
          .forEach(i -> span.put(outputs.get(i), Arrays.asList(kept[i])));
      return Arrays.asList(current);
    }
  }

  /** Once all stages are made, lets each discard what no later one takes. */
  void finish() {
    programs.forEach(program -> program.keepOnly(handedOn::contains));
  }

  /** What all paths share and some stage reads. It is computed once in a run. */
  List<Node> shared(List<Node> roots) {
    return Stream.concat(roots.stream(), perPath.stream().flatMap(node -> node.args().stream()))
        .filter(node -> !perPath.contains(node))
        .distinct()
        .toList();
  }
}
