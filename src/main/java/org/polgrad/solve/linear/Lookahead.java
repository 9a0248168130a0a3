package org.polgrad.solve.linear;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.atMost;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.external;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.range;
import static org.polgrad.core.graph.Nodes.recorded;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.where;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.distribution.Uniform;
import org.polgrad.core.graph.External;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.support.Place;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.data.Panel;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.KnownRows;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.table.assemble.FileSpec;

/**
 * Model predictive control: in each period it solves the linear program of the next periods, and
 * takes the first decisions. Its argument is t, the state, the rows that it may know and the
 * forecasts, so it cannot see the future.
 */
public final class Lookahead implements External {
  /**
   * Whole-numbered states recur, and so do rows of data, so up to this many plans are remembered.
   */
  private static final int REMEMBERED = 50_000;

  /** Where a column's rows stand in the argument, and the first of them, counted from t. */
  private record Span(int at, int firstRow, int size) {}

  private final Problem problem;
  private final Place place;
  private final int periods;
  private final Map<String, Span> spans = new HashMap<>();

  /** Where the forecasts of each draw's stand-in begin in the argument. */
  private final Map<Node, Integer> drawsAt = new HashMap<>();

  private final Node argument;
  private final Map<List<Double>, double[]> plans = new ConcurrentHashMap<>();

  /** Refuses at once a problem that has no linear program. */
  public Lookahead(Problem stated, Place place, int periods, Forecasts forecasts) {
    Unrolling.requirePossible(stated, "lookahead", place);
    Map<String, Node> standIns = new LinkedHashMap<>();
    forecasts
        .draws()
        .forEach(
            (name, values) ->
                standIns.put(
                    name, noise(new Uniform(), values.get(0).size(), "forecast of " + name)));
    this.problem = CertaintyEquivalent.of(stated, standIns);
    this.place = place;
    this.periods = periods;
    List<Node> roots = new ArrayList<>(problem.outputs());
    roots.addAll(List.of(problem.violation(), problem.terminal()));
    List<Node> leaves = Graphs.find(Op.DATA, roots);
    boolean timed =
        problem.horizon().isFinite()
            || !leaves.isEmpty()
            || Graphs.reads(concat(roots), problem.time());
    List<Node> parts =
        new ArrayList<>(List.of(timed ? problem.time() : Nodes.ZERO, problem.state()));
    for (FileSpec.Column column : problem.data().spec().columns()) {
      List<Node> read =
          leaves.stream().filter(leaf -> leaf.window().column().equals(column.name())).toList();
      if (!read.isEmpty()) {
        int first =
            read.stream().mapToInt(leaf -> leaf.window().from()).reduce(column.known(), Math::min);
        IntStream ends = read.stream().mapToInt(leaf -> leaf.window().from() + leaf.size());
        int last = periods - 2 + ends.max().orElseThrow();
        Node rows = rows(column, first, last, forecasts.columns().get(column.name()));
        spans.put(column.name(), new Span(concat(parts).size(), first, rows.size()));
        parts.add(rows);
      }
    }
    standIns.forEach(
        (name, standIn) -> {
          // An observed value is drawn at the end of the period before its own.
          int shift = stated.scope().draws().contains(name) ? 0 : 1;
          List<Node> values = requireNonNull(forecasts.draws().get(name));
          drawsAt.put(standIn, concat(parts).size());
          IntStream.range(0, periods)
              .forEach(period -> parts.add(values.get(Math.min(periods - 1, period + shift))));
        });
    argument = concat(parts);
    double[] trial = fill(Nodes.ONE, argument.size()).values().clone();
    trial[0] = 0;
    unroll(trial, length(0));
  }

  /** The known rows, and then the forecast's. Past the last of these, that one stands. */
  private Node rows(FileSpec.Column column, int first, int last, @Nullable Node forecast) {
    Dataset data = problem.data();
    int known = Math.min(last, data.everKnown(column.name()));
    Node rows = KnownRows.hidden(recorded(column.name(), first, known - first + 1), data);
    if (forecast == null) {
      return rows;
    }
    Node guessed =
        pick(
            forecast, last - first + 1, i -> Math.max(0, Math.min(forecast.size() - 1, first + i)));
    Dataset.Varying varying = data.varying().get(column.name());
    Node isKnown = varying == null ? Nodes.ONE : atMost(range(first, rows.size()), varying.last());
    Node early = where(isKnown, rows, slice(guessed, 0, rows.size()));
    return concat(early, slice(guessed, rows.size(), last - known));
  }

  /** The policy as a graph: the plan's first decisions, made whole where they must be. */
  public Controller controller() {
    return Controller.of(
        problem
            .feasible()
            .settle(problem.perDecision(external(Op.CALL, this, problem.width(), argument))));
  }

  @Override
  public String name() {
    return "lookahead";
  }

  @Override
  public void apply(double[] known, double[] result) {
    List<Double> key = Arrays.stream(known).boxed().toList();
    double[] decisions = plans.get(key);
    if (decisions == null) {
      decisions = plan(known);
      if (hasRoom()) {
        plans.put(key, decisions);
      }
    }
    System.arraycopy(decisions, 0, result, 0, result.length);
  }

  /**
   * The means may leave a later period with no feasible decision; then a shorter plan stands in.
   */
  private double[] plan(double[] known) {
    for (int length = length((int) known[0]); length > 0; length /= 2) {
      Unrolling unrolling = unroll(known, length);
      if (unrolling.program.solve().isPresent()) {
        return unrolling.firstDecisions();
      }
    }
    String state = problem.describe(Arrays.copyOfRange(known, 1, 1 + problem.state().size()));
    throw place.error(
        "the linear program is unbounded or infeasible" + state,
        "Maybe bound the decisions, or make the cost convex.");
  }

  private int length(int time) {
    return Math.min(periods, left(time));
  }

  private int left(int time) {
    int horizon = problem.horizon().periods();
    Dataset data = problem.data();
    int period = data.has(Panel.PERIOD) ? (int) data.column(Panel.PERIOD)[time] : time;
    return horizon == 0 ? Integer.MAX_VALUE : horizon - period % horizon;
  }

  private Unrolling unroll(double[] known, int length) {
    int now = (int) known[0];
    List<Node> states = new ArrayList<>();
    int at = 1;
    for (State state : problem.states()) {
      states.add(constant(Arrays.copyOfRange(known, at, at + state.size())));
      at += state.size();
    }
    Unrolling.Future future =
        (leaf, period, time) -> {
          Integer first = drawsAt.get(leaf);
          if (first != null) {
            int from = first + Math.min(periods - 1, period) * leaf.size();
            return Arrays.copyOfRange(known, from, from + leaf.size());
          }
          double[] values = new double[leaf.size()];
          Arrays.setAll(
              values, i -> row(leaf.window().column(), period + leaf.window().from() + i, known));
          return values;
        };
    Unrolling unrolling = new Unrolling(problem, name(), place, future, now).from(states);
    double weight = 1;
    for (int period = 0; period < length; period++, weight *= problem.horizon().discount()) {
      unrolling.step(weight);
    }
    if (length == left(now)) {
      unrolling.finish(weight);
    }
    return unrolling;
  }

  /** A row counted from now. Only the calendar, which is known in advance, has no span. */
  private double row(String column, int ahead, double[] known) {
    Span span = spans.get(column);
    if (span != null) {
      return known[span.at() + Math.min(span.size() - 1, ahead - span.firstRow())];
    }
    double[] calendar = problem.data().column(column);
    int end = problem.data().endOfSeries((int) known[0]);
    return calendar[Math.max(0, Math.min(end - 1, (int) known[0] + ahead))];
  }

  private boolean hasRoom() {
    return plans.size() < REMEMBERED / Math.max(1, argument.size() / 16);
  }

  /**
   * Forgets its plans, and says how many different ones there were; empty if they were too many to
   * remember.
   */
  public OptionalInt forgetPlans() {
    OptionalInt count = hasRoom() ? OptionalInt.of(plans.size()) : OptionalInt.empty();
    plans.clear();
    return count;
  }
}
