package org.polgrad.model.problem;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.mod;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.recorded;
import static org.polgrad.core.graph.Nodes.where;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;
import org.polgrad.core.lang.Compiler;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Text;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.data.DatasetReader;
import org.polgrad.model.data.Panel;
import org.polgrad.model.problem.ProblemSpec.DecisionSpec;
import org.polgrad.model.problem.ProblemSpec.Definition;
import org.polgrad.model.problem.ProblemSpec.Domain;
import org.polgrad.model.problem.ProblemSpec.StateSpec;
import org.polgrad.table.assemble.FileSpec;
import org.polgrad.table.time.Times;

/** Compiles a {@code problem} section and checks its names and shapes. */
public final class ProblemCompiler {
  private final ProblemSpec spec;
  private final Node time = input("t", 1);
  private final Node period;
  private final Names names;
  private final Observations observations;
  private Dataset data;

  /** The constants that vary from path to path. */
  private final Map<String, ConstantRange> ranges;

  private ProblemCompiler(ProblemSpec spec, Dataset data, Map<String, ConstantRange> ranges) {
    this.ranges = ranges;
    this.spec = spec;
    this.data = data;
    period =
        spec.data() != null && spec.data().main().isPanel() ? recorded(Panel.PERIOD, 0, 1) : time;
    names = new Names(period);
    observations = new Observations(names);
  }

  /** The problem with each constant at its value. */
  public static Problem compile(ProblemSpec spec) {
    return compile(spec, spec.data() == null ? Dataset.NONE : DatasetReader.read(spec.data()));
  }

  /** The same on data that has been read. */
  public static Problem compile(ProblemSpec spec, Dataset data) {
    return new ProblemCompiler(spec, data, Map.of()).problem();
  }

  /** The problem that training meets, in which each constant that has a range is a last state. */
  public static Problem overRanges(ProblemSpec spec, Dataset data) {
    try {
      return new ProblemCompiler(spec, data, spec.ranges()).problem();
    } catch (BadInputException unfit) {
      throw unfit.advising(
          "A constant with a 'range' varies in training, so it cannot stand here. Those are: "
              + Text.list(spec.ranges().keySet())
              + ".");
    }
  }

  /**
   * Each {@code known} that varies, as a function of t and the calendar by their names. It needs no
   * data.
   */
  public static Map<String, ToIntFunction<ToDoubleFunction<String>>> knownRows(ProblemSpec spec) {
    ProblemCompiler compiler = new ProblemCompiler(spec, Dataset.NONE, Map.of());
    compiler.defineNames();
    compiler.defineCalendar(Times.CALENDAR);
    Map<String, ToIntFunction<ToDoubleFunction<String>>> known = new HashMap<>();
    for (FileSpec.Column column : requireNonNull(spec.data()).columns()) {
      Expression stated = column.knownWhen();
      if (stated != null) {
        ToIntFunction<ToDoubleFunction<Node>> last =
            KnownRows.evaluator(
                KnownRows.compile(stated, compiler.names, compiler.period, Times.CALENDAR), stated);
        Function<Node, String> name =
            leaf -> leaf == compiler.period ? Panel.PERIOD : leaf.window().column();
        known.put(
            column.name(),
            values -> last.applyAsInt(leaf -> values.applyAsDouble(name.apply(leaf))));
      }
    }
    return known;
  }

  /** A config's own hour or weekday goes before the calendar's. */
  private void defineCalendar(Collection<String> calendar) {
    calendar.stream()
        .filter(name -> !name.equals(Panel.PERIOD) && !names.names().contains(name))
        .forEach(
            name -> names.define(name, spec.place(), () -> Value.scalar(recorded(name, 0, 1))));
  }

  private Problem problem() {
    defineNames();
    defineChoices();
    defineCalendar(data.calendar().keySet());
    data = KnownRows.resolved(data, names, time);
    spec.constants().forEach(this::check);
    spec.observed().forEach(definition -> names.get(definition.name()));
    spec.exogenous().forEach(definition -> names.get(definition.name()));
    spec.lets().forEach(definition -> names.get(definition.name()));
    List<String> stateNames = spec.states().stream().map(StateSpec::name).toList();
    for (Definition next : spec.next()) {
      if (!stateNames.contains(next.name())) {
        throw next.error(
            "'" + next.name() + "' is not a state", Text.suggest(next.name(), stateNames));
      }
    }
    List<State> states = states();
    List<Decision> decisions = spec.decisions().stream().map(this::decision).toList();
    if (decisions.stream().allMatch(decision -> decision.size() == 0)) {
      throw spec.error(
          "there is nothing to decide",
          "Maybe add a decision, such as 'decisions: {order: {min: 0}}'.");
    }
    Horizon horizon = horizon();
    Node stop = spec.stop() == null ? Nodes.ZERO : scalar(spec.stop());
    if (spec.stop() != null && horizon.isAverage()) {
      throw spec.stop()
          .error(
              "a path that stops has no long-run average",
              "Maybe give a 'horizon' in periods, or a 'discount'.");
    }
    List<State> all = observations.after(states, decisionInputs(), time, nextTime(horizon));
    all.sort(Comparator.comparing(state -> state.range() != null));
    Problem problem =
        new Problem(
            spec.place(),
            all,
            new ConstraintCompiler(decisions, names, data, spec.objective().names())
                .compile(spec.constraints()),
            time,
            asCost(counted(scalar(spec.cost()), horizon)),
            spec.maximise(),
            stop,
            asCost(terminal(horizon)),
            horizon,
            data,
            names,
            spec.objective()
                .compile(
                    each -> counted(each, horizon),
                    names,
                    horizon,
                    !data.isEmpty(),
                    CostTerm.of(spec, names, each -> counted(each, horizon))));
    Visibility.requireOpenLimits(problem);
    Panel panel = data.panel();
    if (spec.simulator() != null) {
      return simulated(problem, spec.simulator());
    }
    return panel == null ? problem : problem.on(data.with(SameUnit.sizes(problem, data, panel)));
  }

  /** What follows from a constant that varies is checked only where it is read. */
  private void check(Definition constant) {
    if (ranges.isEmpty()) {
      names.get(constant.name()).constants(constant.expression().source(), "the value");
      return;
    }
    try {
      names.get(constant.name());
    } catch (BadInputException needsFixedValue) {
      names.withdraw(constant.name());
    }
  }

  private List<State> states() {
    List<State> varying = new ArrayList<>();
    Rewriter atStart = Rewriter.replacing(Map.of());
    for (Definition constant : spec.constants()) {
      ConstantRange range = ranges.get(constant.name());
      if (range != null) {
        State state = range.asState(constant.name(), constant.place(), names.get(constant.name()));
        varying.add(state);
        atStart.replace(state.input(), state.initial());
      }
    }
    return Stream.concat(spec.states().stream().map(each -> state(each, atStart)), varying.stream())
        .toList();
  }

  /** On a finite horizon the warm-up is part of each path, so its periods count for nothing. */
  private Node counted(Node value, Horizon horizon) {
    int warmup = !horizon.isFinite() ? 0 : data.spec().warmup();
    if (warmup > 0 && warmup >= horizon.periods()) {
      throw spec.error(
          "the data's warm-up fills the whole horizon", "Maybe lower 'problem.data.warmup'.");
    }
    return warmup == 0
        ? value
        : where(
            less(mod(period, constant(horizon.periods())), constant(warmup)), Nodes.ZERO, value);
  }

  private Problem simulated(Problem problem, Source simulator) {
    if (data.panel() != null) {
      throw simulator.error(
          "a simulator takes whole columns, and cannot tell their series apart",
          "Maybe state the model as expressions, or keep one series with 'where'.");
    }
    Map<String, double[]> constants = new LinkedHashMap<>();
    for (Definition constant : spec.constants()) {
      constants.put(constant.name(), names.get(constant.name()).node().values().clone());
    }

    data.columns().forEach((name, values) -> constants.put(name, values.clone()));
    return Simulated.complete(problem, simulator, constants);
  }

  /** What is observed after the last period is never used, and must not index past a list's end. */
  private Node nextTime(Horizon horizon) {
    Node next = add(time, Nodes.ONE);
    return horizon.isFinite() ? where(mod(next, constant(horizon.periods())), next, time) : next;
  }

  private void defineNames() {
    spec.observed().forEach(observations::define);
    for (Definition constant : spec.constants()) {
      String name = constant.name();
      names.define(
          name,
          constant.place(),
          () ->
              ranges.containsKey(name)
                  ? Value.scalar(input(name, 1))
                  : compile(constant.expression()));
    }
    spec.tables().forEach(names::define);
    for (String name : data.spec().withheld()) {
      names.define(
          name,
          data.spec().place(),
          () -> {
            throw data.spec()
                .error(
                    "'" + name + "' holds recorded decisions, which no policy may read",
                    "Maybe leave it out of the features and the rules.");
          });
      names.withdraw(name);
    }
    for (FileSpec.Column column : data.spec().columns()) {
      names.define(
          column.name(), column.place(), () -> Value.scalar(recorded(column.name(), 0, 1)));
    }
    for (StateSpec state : spec.states()) {
      Supplier<Stream<Value>> initial =
          () -> Stream.of(Compiler.compileRandom(state.initial(), names));
      names.define(
          state.name(),
          state.place(),
          () -> new Variables(names).of(state.name(), state.domain(), initial));
    }
    for (DecisionSpec decision : spec.decisions()) {
      Domain domain = decision.domain();
      Supplier<Stream<Value>> bounds =
          () -> Stream.of(domain.min(), domain.max()).filter(Objects::nonNull).map(this::compile);
      names.define(
          decision.name(),
          decision.place(),
          () -> new Variables(names).of(decision.name(), domain, bounds));
    }
    for (Definition draw : spec.exogenous()) {
      names.draws().add(draw.name());
      names.define(
          draw.name(), draw.place(), () -> Compiler.compileRandom(draw.expression(), names));
    }
    for (Definition let : spec.lets()) {
      names.define(let.name(), let.place(), () -> compile(let.expression()));
    }
  }

  private State state(StateSpec state, Rewriter atStart) {
    Value value = names.get(state.name());
    Value start = Compiler.compileRandom(state.initial(), names);
    Node initial =
        atStart.apply(Variables.fit(start, state.initial().source(), state.name(), value));

    for (Node leaf : Graphs.find(Op.INPUT, List.of(initial))) {
      if (leaf != time) {
        throw state
            .initial()
            .error(
                "an initial value reads '" + leaf.name() + "'",
                "Maybe build it from constants, draws and data.");
      }
    }
    if (initial.isConstant()) {
      value.with(initial).constants(state.initial().source(), "the initial value");
    }
    Node next = value.node();
    for (Definition definition : spec.next()) {
      if (definition.name().equals(state.name())) {
        Expression stated = definition.expression();
        next = Variables.fit(compile(stated), stated.source(), state.name(), value);
      }
    }
    Domain domain = state.domain();
    Node min = range(domain.min(), state.name());
    Node max = range(domain.max(), state.name());
    return new State(
        state.name(),
        state.place(),
        value,
        initial,
        next,
        domain.integer(),
        min,
        max,
        null,
        state.hidden(),
        null);
  }

  private @Nullable Node range(@Nullable Expression end, String name) {
    if (end == null) {
      return null;
    }
    try {
      Value value = compile(end);
      value.constants(end.source(), "an end of a state's range");
      return Variables.fit(value, end.source(), name, names.get(name));
    } catch (BadInputException unfit) {
      // Only exact solvers need it, and they take each constant at its value.
      if (ranges.isEmpty()) {
        throw unfit;
      }
      return null;
    }
  }

  private Decision decision(DecisionSpec decision) {
    return new DecisionCompiler(
            decision,
            names,
            (value, source) -> Visibility.require(value, source, decisionInputs(), data),
            feature ->
                Visibility.visible(
                    compile(feature).node(), feature.source(), decisionInputs(), data),
            concat(List.copyOf(ranges.keySet()), name -> names.get(name).node()))
        .compile();
  }

  /**
   * A choice's name stands for its index. Decisions may share a name if they agree on the index.
   */
  private void defineChoices() {
    Map<String, Integer> indices = new HashMap<>();
    for (DecisionSpec decision : spec.decisions()) {
      List<String> choices = decision.choices() == null ? List.of() : decision.choices().names();
      for (int i = 0; i < choices.size(); i++) {
        Value index = Value.scalar(constant(i));
        if (!Objects.equals(indices.put(choices.get(i), i), i)) {
          names.define(choices.get(i), decision.place(), () -> index);
        }
      }
    }
  }

  private Horizon horizon() {
    int periods = 0;
    if (spec.periods() != null) {
      periods = compile(spec.periods()).count(spec.periods().source(), "the horizon");
      if (periods == 0) {
        throw spec.periods()
            .error("the horizon has no periods", "It must be at least 1, or 'infinite'.");
      }
    }
    if (spec.discount() == null) {
      return new Horizon(periods, 1);
    }
    double discount = compile(spec.discount()).number(spec.discount().source(), "the discount");
    if (discount <= 0 || discount > 1) {
      throw spec.discount()
          .error(
              "the discount is " + Text.number(discount),
              "It is a factor per period, above 0 and at most 1, such as 0.95.");
    }
    return new Horizon(periods, discount);
  }

  private Node terminal(Horizon horizon) {
    Expression terminal = spec.terminal();
    if (terminal == null) {
      return Nodes.ZERO;
    }
    if (!horizon.isFinite()) {
      throw terminal.error(
          "an infinite horizon has no terminal state",
          "Maybe give a 'horizon' in periods, or remove 'terminal'.");
    }
    Node value = scalar(terminal);
    for (Node node : Graphs.order(List.of(value))) {
      if (node.op() == Op.NOISE || observations.holds(node) || decisionInputs().contains(node)) {
        throw terminal.error(
            "the terminal value reads a decision or a draw, and there is none after the last"
                + " period",
            "Maybe keep what it needs in a state.");
      }
    }
    return value;
  }

  private List<Node> decisionInputs() {
    return spec.decisions().stream().map(decision -> names.get(decision.name()).node()).toList();
  }

  private Node asCost(Node objective) {
    return spec.maximise() ? neg(objective) : objective;
  }

  private Node scalar(Expression expression) {
    Value value = compile(expression);
    if (value.size() != 1) {
      throw expression.error(
          "the result is " + value.describe() + ", not one number", "Maybe wrap it in sum( ).");
    }
    return value.node();
  }

  private Value compile(Expression expression) {
    return Compiler.compile(expression, names);
  }
}
