package org.polgrad.simulate.step;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.recorded;
import static org.polgrad.core.graph.Nodes.slice;

import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Dependence;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Source;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.data.Panel;
import org.polgrad.model.policy.Features;
import org.polgrad.model.policy.PolicySpec;
import org.polgrad.model.problem.Foresight;
import org.polgrad.model.problem.KnownRows;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.Rows;

/**
 * What is shown to a decider outside the graph, under the names of the columns of {@code act}. It
 * never holds a hidden state, nor a row of data before that is known.
 */
public record Observation(List<String> columns, Node values) {
  /** All that the config lets its policy read. */
  public static Observation permitted(Problem problem, PolicySpec spec) {
    Node read = readBy(problem, spec);
    Dependence dependence = new Dependence(read);
    Map<String, Node> shown = states(problem, dependence::on);
    Map<String, Node> rows = rows(problem, read, offset -> true);
    if (Graphs.reads(read, problem.period()) || (shown.isEmpty() && rows.isEmpty())) {
      shown.put("t", problem.period());
    }
    shown.putAll(rows);
    return of(shown);
  }

  /**
   * What any rule may read: the states, the period, and those rows of data that the config's policy
   * or another reads, as far as a plan's paths have them.
   *
   * @param constants the names of those that a policy takes as inputs
   */
  public static Observation whole(
      Problem problem,
      PolicySpec spec,
      List<Node> otherReaders,
      List<String> constants,
      EvaluationPaths plan) {
    Map<String, Node> shown = states(problem, Observation::all);
    Source user = new Source(problem.place(), "a function");
    constants.forEach(
        name -> shown.put(name, requireNonNull(problem.scope().lookup(name, user)).node()));
    shown.put("t", problem.period());
    Node read =
        concat(
            readBy(problem, spec), concat(Features.standard(problem, spec)), concat(otherReaders));
    shown.putAll(rows(problem, read, offset -> hasRow(problem.data(), plan.rows(), offset)));
    return of(shown);
  }

  private static Observation of(Map<String, Node> shown) {
    return new Observation(List.copyOf(shown.keySet()), concat(List.copyOf(shown.values())));
  }

  private static Node readBy(Problem problem, PolicySpec spec) {
    Node usual = concat(Features.parts(problem, spec));
    return concat(
        concat(problem.decisions(), each -> Objects.requireNonNullElse(each.sees(), usual)),
        problem.violation());
  }

  private static BitSet all(Node state) {
    BitSet elements = new BitSet();
    elements.set(0, state.size());
    return elements;
  }

  private static Map<String, Node> states(Problem problem, Function<Node, BitSet> wanted) {
    Foresight foresight = new Foresight(problem);
    Predicate<Node> known = value -> foresight.leak(value, "a function").isEmpty();
    Map<String, Node> shown = new LinkedHashMap<>();
    for (State state : problem.visibleStates()) {
      boolean allKnown = known.test(state.input());
      for (int i : wanted.apply(state.input()).stream().toArray()) {
        Node element = slice(state.input(), i, 1);
        if (allKnown || known.test(element)) {
          shown.put(state.value().element(state.name(), i), element);
        }
      }
    }
    return shown;
  }

  private static Map<String, Node> rows(Problem problem, Node read, IntPredicate available) {
    Map<String, Set<Integer>> offsets = new TreeMap<>();
    for (Node leaf : Graphs.find(Op.DATA, List.of(read))) {
      if (leaf != problem.period()) {
        IntStream.range(leaf.window().from(), leaf.window().from() + leaf.size())
            .forEach(offsets.computeIfAbsent(leaf.window().column(), name -> new TreeSet<>())::add);
      }
    }
    Map<String, Node> shown = new LinkedHashMap<>();
    offsets.forEach(
        (name, each) ->
            each.stream()
                .filter(available::test)
                .forEach(
                    offset ->
                        shown.put(
                            name + "[" + offset + "]",
                            KnownRows.hidden(recorded(name, offset, 1), problem.data()))));
    return shown;
  }

  /** Whether every period of some stretches has a row of its own series at this distance. */
  private static boolean hasRow(Dataset data, Rows rows, int offset) {
    Panel panel = data.panel();
    return IntStream.range(0, rows.stretches())
        .map(i -> offset < 0 ? rows.first(i) : rows.first(i) + rows.length(i) - 1)
        .allMatch(
            row ->
                row + offset >= 0
                    && row + offset < data.rows()
                    && (panel == null || panel.seriesOf(row + offset) == panel.seriesOf(row)));
  }
}
