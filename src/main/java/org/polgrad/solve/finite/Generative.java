package org.polgrad.solve.finite;

import static org.polgrad.core.graph.Nodes.concat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.engine.NoiseSource;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.paths.PathSource;

/**
 * A finite problem that can only be sampled: any state and decision in, one outcome out. It works
 * for a simulator as for a graph, and counts its calls. Not thread-safe.
 */
final class Generative {
  /** The state after a stop. */
  static final int OVER = -1;

  final Problem problem;
  final StateSpace space;
  private final Actions actions;
  private final Map<Long, List<double[]>> feasible = new HashMap<>();
  private final Section start;
  private final Section step;
  private final long key;
  private long calls;
  private long starts;
  private int landed;

  private record Section(Interpreter interpreter, double[] values, Map<Node, NoiseSource> noise) {
    static Section of(Node root) {
      Interpreter interpreter = new Interpreter(List.of(root));
      return new Section(
          interpreter,
          interpreter.get(root),
          Graphs.find(Op.NOISE, List.of(root)).stream()
              .collect(Collectors.toMap(leaf -> leaf, NoiseSource::new)));
    }

    void run(long key) {
      noise.forEach(
          (leaf, source) -> {
            source.startPeriod(0);
            interpreter.set(leaf, source.draw(key));
          });
      interpreter.run();
    }
  }

  Generative(Problem problem, ExactSpec spec, long key) {
    if (!PathSource.of(problem).canRedraw() || problem.needsDjl() || !spec.grids().isEmpty()) {
      throw spec.error(
          "this method needs a finite problem with no data and no grid",
          "Maybe use a 'formula' baseline.");
    }
    this.problem = problem;
    this.key = key;
    this.space = new StateSpace(problem, spec);
    this.actions = new Actions(problem, spec, space);
    this.start = Section.of(concat(problem.states(), State::initial));
    this.step = Section.of(concat(problem.outputs()));
    if (!problem.horizon().isFinite()
        && (actions.readsTime()
            || (!problem.isBlackBox()
                && Graphs.reads(concat(problem.outputs()), problem.time())))) {
      throw spec.error(
          "the problem depends on t over an infinite horizon", "Maybe keep the season in a state.");
    }
  }

  long calls() {
    return calls;
  }

  boolean startsAtRandom() {
    return !start.noise().isEmpty();
  }

  List<double[]> actions(int code, int period) {
    return feasible.computeIfAbsent(
        (long) period * space.points() + code, absent -> actions.of(space.decode(code), period));
  }

  int start() {
    start.run(KeyedRandom.derive(key, - ++starts));
    return encode(start.values(), 0);
  }

  /** The next state, or {@link #OVER}. {@link #cost} then holds the period's cost. */
  int step(int code, int period, double[] decision) {
    Inputs.state(problem, space.decode(code), period, step.interpreter()::set);
    Inputs.decision(problem, decision, step.interpreter()::set);
    step.run(KeyedRandom.derive(key, calls++));
    return step.values()[1] != 0 ? OVER : encode(step.values(), 2);
  }

  double cost() {
    return step.values()[0];
  }

  private int encode(double[] values, int from) {
    space.spread(values, from, 1, (code, share) -> landed = code);
    return landed;
  }
}
