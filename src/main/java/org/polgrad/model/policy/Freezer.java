package org.polgrad.model.policy;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.recorded;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.data.Panel;
import org.polgrad.model.policy.FrozenPolicy.Input;
import org.polgrad.model.policy.FrozenPolicy.Output;
import org.polgrad.model.policy.FrozenPolicy.Role;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Gate;
import org.polgrad.model.problem.Memory;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.Requirement;
import org.polgrad.model.problem.State;
import org.polgrad.model.problem.Visibility;

/** Lifts a policy out of its problem's graph, and puts one into a problem of the same shape. */
public final class Freezer {
  private Freezer() {}

  public static FrozenPolicy freeze(PolicyModel model, Scaling scaling, double[] weights) {
    Problem problem = model.problem();
    List<Node> decisions = new ArrayList<>(model.settled(scaling));
    List<Node> probabilities = new ArrayList<>();
    List<Input> noises = new ArrayList<>();
    // Gates are the last decisions, and are no output.
    int stated = decisions.size() - model.spec().gates().size();
    for (int i = 0; i < decisions.size(); i++) {
      Decision decision = problem.decisions().get(i);
      Input noise = new Input(Role.NOISE, input(decision.name(), decision.width()), true, 0);
      Boltzmann heads =
          decision.isCategorical()
              ? model.heads(decision, decisions.get(i), i < stated ? noise.node() : Nodes.ZERO)
              : null;
      decisions.set(i, heads == null ? decisions.get(i) : heads.choice());
      probabilities.add(heads == null ? zeros(0) : heads.probabilities());
      if (heads != null && i < stated) {
        noises.add(noise);
      }
    }
    for (Gate gate : model.spec().gates()) {
      int at = problem.decisions().indexOf(gate.decision());
      decisions.set(
          at,
          gate.decided(
              decisions.get(at), decisions.get(problem.decisions().indexOf(gate.choice()))));
    }
    Rewriter decided = Rewriter.replacing(Map.of());
    for (int i = 0; i < decisions.size(); i++) {
      decided.replace(problem.decisions().get(i).input(), decisions.get(i));
    }
    List<FrozenPolicy.Guard> guards = new ArrayList<>();
    for (Requirement each : problem.requirements()) {
      Node broken = each.broken(problem, constant(scaling.decisions().spread()));
      guards.add(new FrozenPolicy.Guard(each.cause(), decided.apply(broken)));
    }

    FrozenPolicy lifted =
        lift(problem, decisions.subList(0, stated), probabilities, noises, guards);
    List<Input> inputs =
        lifted.inputs().stream()
            .map(each -> isOptional(each, model) ? each.asOptional() : each)
            .toList();
    return new FrozenPolicy(
        inputs,
        lifted.outputs(),
        lifted.guards(),
        kept(model.body().parameters(), weights),
        model.isFormula() ? null : scaling,
        model.form(),
        null);
  }

  private static List<FrozenPolicy.Weights> kept(List<Parameter> parameters, double[] weights) {
    Map<Node, double[]> values = Parameter.split(parameters, weights);
    List<FrozenPolicy.Weights> kept = new ArrayList<>();
    for (Parameter each : parameters) {
      double[] inside = each.inside(requireNonNull(values.get(each.node())));
      kept.add(new FrozenPolicy.Weights(each.node(), each.shape(), inside));
    }
    return kept;
  }

  /** One number that weights compute from what is known, as the only output. */
  public static FrozenPolicy freeze(
      Problem problem,
      String name,
      Node number,
      List<Parameter> parameters,
      double[] weights,
      Scaling scaling) {
    Lifting lifting = Lifting.of(problem, List.of(number));
    Output output =
        new Output(
            name, lifting.detached().apply(number), false, List.of(), zeros(0), 0, List.of());
    return new FrozenPolicy(
        lifting.inputs(), List.of(output), List.of(), kept(parameters, weights), scaling, "", null);
  }

  /** Whether the time or the calendar is read by no plain feature and no limit. */
  private static boolean isOptional(Input input, PolicyModel model) {
    Problem problem = model.problem();
    if (!model.spec().derived()
        || model.isFormula()
        || (input.role() != Role.TIME && input.role() != Role.DATA)) {
      return false;
    }
    List<Node> needed = new ArrayList<>(Features.standard(problem, model.spec().plain()));
    needed.add(problem.violation());
    return Graphs.order(needed).stream()
        .noneMatch(
            node ->
                input.role() == Role.TIME
                    ? node == problem.time()
                    : node.op() == Op.DATA && node.window().column().equals(input.name()));
  }

  /** A policy with no open weights, so that it can travel as a file. */
  public static FrozenPolicy freeze(Problem problem, Controller policy) {
    List<Node> decisions = policy.decisions();
    return lift(
        problem, decisions, Collections.nCopies(decisions.size(), zeros(0)), List.of(), List.of());
  }

  private static FrozenPolicy lift(
      Problem problem,
      List<Node> decisions,
      List<Node> probabilities,
      List<Input> noises,
      List<FrozenPolicy.Guard> guards) {
    Lifting lifting =
        Lifting.of(
            problem,
            Stream.concat(decisions.stream(), guards.stream().map(FrozenPolicy.Guard::node))
                .toList());
    Rewriter detached = lifting.detached();
    List<Input> inputs = Stream.concat(lifting.inputs().stream(), noises.stream()).toList();
    List<Output> outputs = new ArrayList<>();
    for (int i = 0; i < decisions.size(); i++) {
      Decision decision = problem.decisions().get(i);
      outputs.add(
          new Output(
              decision.name(),
              detached.apply(decisions.get(i)),
              decision.value().rank() > 0,
              decision.choiceNames(),
              detached.apply(probabilities.get(i)),
              decision.value().matrixColumns(),
              decision.value().axes()));
    }
    List<FrozenPolicy.Guard> lifted = new ArrayList<>();
    guards.forEach(
        each -> lifted.add(new FrozenPolicy.Guard(each.cause(), detached.apply(each.node()))));
    return new FrozenPolicy(inputs, outputs, lifted, List.of(), null, "", null);
  }

  /** The policy's decisions in a problem's own terms, with the weights as constants. */
  public static Controller thaw(FrozenPolicy policy, Problem problem) {
    return thaw(policy, problem, false);
  }

  /** What rewrites a frozen graph into a problem's own terms, with the weights as constants. */
  public static Rewriter bind(FrozenPolicy policy, Problem problem, boolean sample) {
    Rewriter rewriter = policy.withWeights();
    for (Input input : policy.inputs()) {
      if (input.role() == Role.NOISE) {
        rewriter.replace(
            input.node(),
            sample
                ? Boltzmann.gumbel(input.name(), input.node().size())
                : zeros(input.node().size()));
      } else if (!policy.elementsRead(input).isEmpty()) {
        rewriter.replace(input.node(), counterpart(input, problem));
      }
    }
    return rewriter;
  }

  /** The policy's decisions, with choices drawn by their probabilities if asked. */
  public static Controller thaw(FrozenPolicy policy, Problem problem, boolean sample) {
    Memory memory = memory(policy, problem);
    List<Node> all = decisions(policy, memory.addTo(problem), sample);
    int stated = problem.decisions().size();
    return new Controller(
        all.subList(0, stated),
        all.stream()
            .skip(stated)
            .map(next -> memory.state().moving(memory.state().initial(), next))
            .toList());
  }

  /** Those names stand for a memory, unless the problem has them for itself. */
  private static Memory memory(FrozenPolicy policy, Problem problem) {
    boolean writes =
        policy.outputs().stream().anyMatch(each -> each.name().equals(Memory.NEXT))
            && !problem.scope().names().contains(Memory.NEXT);
    return policy.inputs().stream()
        .filter(each -> writes && each.name().equals(Memory.STATE))
        .map(each -> Memory.holding(each.node()))
        .findFirst()
        .orElse(Memory.of(0));
  }

  private static List<Node> decisions(FrozenPolicy policy, Problem problem, boolean sample) {
    Rewriter rewriter = bind(policy, problem, sample);
    for (Output output : policy.outputs()) {
      if (problem.decisions().stream()
          .noneMatch(decision -> decision.name().equals(output.name()))) {
        throw misfit(problem.place(), "decides '" + output.name() + "', which the problem lacks");
      }
    }
    List<Node> decisions = new ArrayList<>();
    for (Decision decision : problem.decisions()) {
      Output output =
          policy.outputs().stream()
              .filter(each -> each.name().equals(decision.name()))
              .findFirst()
              .orElseThrow(
                  () -> misfit(decision.place(), "does not decide '" + decision.name() + "'"));
      Value ordered = byName(output.value(), decision.value(), decision.name(), decision.place());
      if (output.node().size() != decision.size()) {
        throw misfit(
            decision.place(),
            Text.format(
                "gives '%s' size %s, not %s",
                decision.name(), output.node().size(), decision.size()));
      }
      if (output.columns() > 0 && output.columns() != decision.value().matrixColumns()) {
        throw misfit(
            decision.place(), "gives '" + decision.name() + "' " + output.columns() + " columns");
      }
      if (!output.choices().equals(decision.choiceNames())) {
        throw misfit(
            decision.place(),
            "has other choices for '" + decision.name() + "': " + output.choices());
      }
      decisions.add(rewriter.apply(ordered.node()));
    }
    return decisions;
  }

  /** The policy's cells as one vector, in the terms of the problem that it was trained on. */
  public static Node cells(FrozenPolicy policy, Problem problem) {
    return concat(
        policy.inputs().stream()
            .filter(input -> input.role() != Role.NOISE)
            .map(input -> counterpart(input, memory(policy, problem).addTo(problem)))
            .toList());
  }

  private static Node counterpart(Input input, Problem problem) {
    if (input.role() == Role.TIME
        || (input.name().equals(Panel.PERIOD)
            && input.role() == Role.DATA
            && input.node().size() == 1)) {
      return add(problem.period(), constant(input.first()));
    }
    if (input.role() == Role.DATA) {
      Dataset data = problem.data();
      if (!data.has(input.name())) {
        throw misfit(
            problem.place(),
            "reads the data column '" + input.name() + "', which the problem lacks");
      }
      Node rows = recorded(input.name(), input.first(), input.node().size());
      return Visibility.visible(
          rows, new Source(problem.place(), "the saved policy"), List.of(), data);
    }
    if (input.role() == Role.CONSTANT) {
      return constantIn(problem, input.name());
    }
    String missing = "reads the state '" + input.name() + "', which the problem lacks";
    State state =
        problem.states().stream()
            .filter(each -> each.name().equals(input.name()))
            .findFirst()
            .orElseThrow(() -> misfit(problem.place(), missing));

    Value ordered = byName(state.value(), input.value(), input.name(), state.place());
    if (input.columns() > 0 && input.columns() != state.value().matrixColumns()) {
      throw misfit(
          state.place(), "reads '" + input.name() + "' with " + input.columns() + " columns");
    }
    if (state.size() != input.node().size()) {
      throw misfit(
          state.place(),
          Text.format(
              "reads '%s' with size %s, not %s", input.name(), input.node().size(), state.size()));
    }
    return ordered.node();
  }

  /** In training it is a state, and in a test a number. */
  private static Node constantIn(Problem problem, String name) {
    Value value = problem.scope().lookup(name, new Source(problem.place(), "the saved policy"));
    if (value == null
        || value.size() != 1
        || !(value.node().isConstant() || problem.varyingConstants().contains(value.node()))) {
      throw misfit(problem.place(), "reads the constant '" + name + "', which the problem lacks");
    }
    return value.node();
  }

  /** The rows of a table may have been put in another order since training. */
  private static Value byName(Value value, Value wanted, String name, Place place) {
    return value.inOrderOf(
        wanted,
        item ->
            misfit(
                place,
                Text.format(
                    "has other items for '%s': only one of the two has %s",
                    name, Text.quote(item))));
  }

  private static BadInputException misfit(Place place, String what) {
    return place.error("the saved policy " + what, "Maybe train a policy on this config.");
  }
}
