package org.polgrad.app.act;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.polgrad.app.job.Hardware;
import org.polgrad.app.job.Job;
import org.polgrad.app.job.OpenJob;
import org.polgrad.app.job.Warnings;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.engine.Engine;
import org.polgrad.learn.loop.Listener;
import org.polgrad.model.checkpoint.Conditions;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyInterpreter;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.policy.Scaling;
import org.polgrad.model.problem.ConstantRange;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.Budget;
import org.polgrad.simulate.improve.DecisionCosts;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.simulate.probe.InputRanges;

/** Explains today's decisions: what binds them, what moved them, and what others would cost. */
public final class Explaining {
  /** The operations for the alternatives of all states together, and the least for one. */
  private static final double WORK = Budget.DIAGNOSIS / 2;

  private static final double LEAST_WORK = WORK / 100;

  private final Today today;
  private final FrozenPolicy policy;
  private final Problem problem;
  private final Interpreter limits;
  private final List<Node> leaves;

  private Explaining(Today today, Problem problem) {
    this.today = today;
    this.problem = problem;
    policy = today.file.policy();
    List<Node> binds =
        problem.feasible().limits().stream().map(limit -> limit.binds().node()).toList();
    limits = new Interpreter(binds);
    leaves = Graphs.find(Op.DATA, binds);
  }

  public static Explanations run(Today today, States states, Hardware hardware, Listener listener)
      throws IOException {
    Job job = Job.withoutBaselines(today.config()).overRanges();
    Explaining explaining = new Explaining(today, job.problem());
    try (OpenJob open =
        new OpenJob(
            job, new Warnings(listener), hardware, explaining.policy.weightCount(), false)) {
      return explaining.explain(states, open);
    }
  }

  /** Why the future of a state cannot be simulated, if it cannot. */
  private Optional<String> obstacle(Controller controller) {
    if (!PathSource.of(problem).canRedraw()) {
      return Optional.of("recorded data has no other futures of today to try them on");
    }
    return problem.statesThatMatter().stream().anyMatch(State::hidden)
            || !controller.memory().isEmpty()
        ? Optional.of("they depend on a state that is hidden or only remembered")
        : Optional.empty();
  }

  private Explanations explain(States states, OpenJob job) throws IOException {
    Controller controller = Freezer.thaw(policy, problem);
    Optional<String> obstacle = obstacle(controller);
    List<Situation> situations = read(states, obstacle.isEmpty());
    Engine engine = job.engines.probing();
    long seed = job.training.seed();
    Conditions stored = today.file.conditions();
    double[] typical =
        (stored.isKnown() ? stored : InputRanges.of(problem, policy, engine, seed))
            .typical()
            .clone();
    for (int i = 0; i < typical.length; i++) {
      ConstantRange range = today.cells.get(i).input().range();
      typical[i] = range == null ? typical[i] : range.value();
    }
    Attribution attribution = new Attribution(policy, today.cells, typical);
    PolicyInterpreter interpreter = new PolicyInterpreter(policy);
    List<Explanation> all = new ArrayList<>();
    try (DecisionCosts costs =
        obstacle.isPresent()
            ? null
            : new DecisionCosts(
                problem, controller, units(job), job.evaluation.confidence(), engine, seed)) {
      for (Situation situation : situations) {
        double[] cells = today.complete(situation);
        double[] decision = Acting.decide(interpreter, policy, cells, situation.place());
        double[] stated = Arrays.copyOf(decision, problem.decision().size());
        double work = Math.max(LEAST_WORK, WORK / situations.size());
        all.add(
            new Explanation(
                situation.place(),
                cells,
                decision,
                attribution.typicalDecision(decision.length),
                binding(cells, stated),
                attribution.of(cells, decision),
                costs == null ? List.of() : costs.around(state(cells), time(cells), stated, work)));
      }
    }
    List<String> notes = new ArrayList<>();
    obstacle.ifPresent(
        cause -> notes.add("Other decisions have no cost here, since " + cause + "."));
    if (obstacle.isEmpty() && !problem.objective().isMeanOnly()) {
      notes.add("The costs of other decisions are means, and leave out any risk or requirement.");
    }
    return new Explanations(
        policy, today.cells, typical, job.evaluation.confidence(), all, notes, today.notes());
  }

  /** The future follows from the whole state, also from what the policy does not read. */
  private List<Situation> read(States states, boolean whole) throws IOException {
    Set<String> needed =
        whole
            ? problem.statesThatMatter().stream().map(State::name).collect(Collectors.toSet())
            : Set.of();
    List<Situation> situations = new ArrayList<>();
    try (StateLayout layout =
        states.open(today, cell -> today.isInTable(cell) || needed.contains(cell.input().name()))) {
      for (Situation each = layout.next(); each != null; each = layout.next()) {
        situations.add(each);
      }
      today.note(layout.notes());
    }
    return situations;
  }

  private Scale units(OpenJob job) {
    Scaling scaling = policy.scaling();
    return scaling == null
        ? job.scales().decisions()
        : scaling.decisions().of(IntStream.range(0, problem.width()).toArray());
  }

  /** So many cells of an input from an index on. What the policy has no cell for is zero. */
  private double[] values(double[] cells, String name, int from, int size) {
    double[] values = new double[size];
    for (int i = 0; i < cells.length; i++) {
      FrozenPolicy.Cell cell = today.cells.get(i);
      int at = cell.input().first() + cell.element() - from;
      if (cell.input().name().equals(name) && at >= 0 && at < size) {
        values[at] = cells[i];
      }
    }
    return values;
  }

  private double[] state(double[] cells) {
    return problem.states().stream()
        .flatMapToDouble(state -> Arrays.stream(values(cells, state.name(), 0, state.size())))
        .toArray();
  }

  private int time(double[] cells) {
    int time = (int) values(cells, problem.time().name(), 0, 1)[0];
    Horizon horizon = problem.horizon();
    return horizon.isFinite() && problem.data().isEmpty()
        ? Math.max(0, Math.min(horizon.periods() - 1, time))
        : time;
  }

  private List<String> binding(double[] cells, double[] decision) {
    Inputs.state(problem, state(cells), time(cells), limits::set);
    Inputs.decision(problem, decision, limits::set);
    leaves.forEach(
        leaf ->
            limits.set(
                leaf, values(cells, leaf.window().column(), leaf.window().from(), leaf.size())));
    limits.run();
    return problem.feasible().limits().stream()
        .flatMap(
            limit ->
                IntStream.range(0, limit.binds().size())
                    .filter(i -> limits.get(limit.binds().node())[i] != 0)
                    .mapToObj(limit::text))
        .distinct()
        .toList();
  }
}
