package org.polgrad.policy;

import static java.util.Objects.requireNonNull;
import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.input;
import static org.polgrad.expr.Nodes.recorded;
import static org.polgrad.expr.Nodes.slice;
import static org.polgrad.expr.Nodes.zeros;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.data.Dataset;
import org.polgrad.expr.Graphs;
import org.polgrad.expr.Node;
import org.polgrad.expr.Op;
import org.polgrad.expr.Rewriter;
import org.polgrad.expr.Source;
import org.polgrad.policy.FrozenPolicy.Input;
import org.polgrad.policy.FrozenPolicy.Output;
import org.polgrad.policy.FrozenPolicy.Role;
import org.polgrad.problem.Decision;
import org.polgrad.problem.Problem;
import org.polgrad.problem.Requirement;
import org.polgrad.problem.State;
import org.polgrad.problem.Visibility;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Place;

/** Lifts a policy out of its problem's graph, and puts one into a problem of the same shape. */
public final class Freezer {
  private Freezer() {}

  public static FrozenPolicy freeze(PolicyModel model, Scaling scaling, double[] weights) {
    Problem problem = model.problem();
    List<Node> decisions = new ArrayList<>(model.settled(scaling));
    List<Node> probabilities = new ArrayList<>();
    List<Input> noises = new ArrayList<>();
    for (int i = 0; i < decisions.size(); i++) {
      Decision decision = problem.decisions().get(i);
      Input noise = new Input(Role.NOISE, input(decision.name(), decision.width()), true, 0);
      Boltzmann heads =
          decision.isCategorical() ? Boltzmann.of(decision, decisions.get(i), noise.node()) : null;
      decisions.set(i, heads == null ? decisions.get(i) : heads.choice());
      probabilities.add(heads == null ? zeros(0) : heads.probabilities());
      if (heads != null) {
        noises.add(noise);
      }
    }
    Rewriter decided = Rewriter.replacing(Map.of());
    for (int i = 0; i < decisions.size(); i++) {
      decided.replace(problem.decisions().get(i).input(), decisions.get(i));
    }
    List<Requirement> requirements = problem.requirements();
    List<Node> broken =
        requirements.stream()
            .map(
                each -> decided.apply(each.broken(problem, constant(scaling.decisions().spread()))))
            .toList();
    List<FrozenPolicy.Guard> guards =
        IntStream.range(0, broken.size())
            .mapToObj(i -> new FrozenPolicy.Guard(requirements.get(i).cause(), broken.get(i)))
            .toList();
    Map<Node, double[]> values = Parameter.split(model.body().parameters(), weights);
    FrozenPolicy lifted = lift(problem, decisions, probabilities, noises, guards);
    return new FrozenPolicy(
        lifted.inputs(),
        lifted.outputs(),
        lifted.guards(),
        model.body().parameters().stream()
            .map(
                each ->
                    new FrozenPolicy.Weights(
                        each.node(),
                        each.shape(),
                        each.inside(requireNonNull(values.get(each.node())))))
            .toList(),
        model.isFormula() ? null : scaling);
  }

  /** Decisions with no open weights, so that they can travel as a file. */
  public static FrozenPolicy freeze(Problem problem, List<Node> decisions) {
    return lift(
        problem, decisions, Collections.nCopies(decisions.size(), zeros(0)), List.of(), List.of());
  }

  private static FrozenPolicy lift(
      Problem problem,
      List<Node> decisions,
      List<Node> probabilities,
      List<Input> noises,
      List<FrozenPolicy.Guard> guards) {
    List<Node> order =
        Graphs.order(
            Stream.concat(decisions.stream(), guards.stream().map(FrozenPolicy.Guard::node))
                .toList());

    List<Input> inputs = new ArrayList<>();
    for (State state : problem.states()) {
      if (state.size() > 0) {
        inputs.add(new Input(Role.STATE, state.input(), state.value().rank() > 0, 0));
      }
    }
    if (order.contains(problem.time())) {
      inputs.add(new Input(Role.TIME, problem.time(), false, 0));
    }
    Map<String, Input> columns = dataInputs(order);
    inputs.addAll(columns.values());
    inputs.addAll(noises);
    Rewriter detached =
        new Rewriter(
            (original, copy) -> {
              if (original.op() != Op.DATA) {
                return original.op() == Op.LABEL && copy.op() == Op.LABEL ? copy.arg(0) : copy;
              }
              Input column = requireNonNull(columns.get(original.window().column()));
              return slice(
                  column.node(), original.window().from() - column.first(), original.size());
            });

    List<Output> outputs = new ArrayList<>();
    for (int i = 0; i < decisions.size(); i++) {
      Decision decision = problem.decisions().get(i);
      outputs.add(
          new Output(
              decision.name(),
              detached.apply(decisions.get(i)),
              decision.value().rank() > 0,
              decision.choiceNames(),
              detached.apply(probabilities.get(i))));
    }
    return new FrozenPolicy(
        inputs,
        outputs,
        guards.stream()
            .map(guard -> new FrozenPolicy.Guard(guard.cause(), detached.apply(guard.node())))
            .toList(),
        List.of(),
        null);
  }

  /** One input for each data column, from the first row read to the last. */
  private static Map<String, Input> dataInputs(List<Node> order) {
    Map<String, int[]> spans = new LinkedHashMap<>();
    for (Node leaf : order) {
      if (leaf.op() != Op.DATA) {
        continue;
      }
      int[] span = {leaf.window().from(), leaf.window().from() + leaf.size()};
      spans.merge(
          leaf.window().column(),
          span,
          (a, b) -> new int[] {Math.min(a[0], b[0]), Math.max(a[1], b[1])});
    }
    Map<String, Input> inputs = new LinkedHashMap<>();
    spans.forEach(
        (name, span) ->
            inputs.put(name, new Input(Role.DATA, input(name, span[1] - span[0]), true, span[0])));
    return inputs;
  }

  /** The policy's decisions in a problem's own terms, with the weights as constants. */
  public static List<Node> thaw(FrozenPolicy policy, Problem problem) {
    return thaw(policy, problem, false);
  }

  /** The same, with choices drawn by their probabilities if asked. */
  public static List<Node> thaw(FrozenPolicy policy, Problem problem, boolean sample) {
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
      if (output.node().size() != decision.size()) {
        throw misfit(
            decision.place(),
            "gives '"
                + decision.name()
                + "' size "
                + output.node().size()
                + ", not "
                + decision.size());
      }
      if (!output.choices().equals(decision.choiceNames())) {
        throw misfit(
            decision.place(),
            "has other choices for '" + decision.name() + "': " + output.choices());
      }
      decisions.add(rewriter.apply(output.node()));
    }
    return decisions;
  }

  /** The policy's cells as one vector, in the terms of the problem that it was trained on. */
  public static Node cells(FrozenPolicy policy, Problem problem) {
    return concat(
        policy.inputs().stream()
            .filter(input -> input.role() != Role.NOISE)
            .map(input -> counterpart(input, problem))
            .toList());
  }

  private static Node counterpart(Input input, Problem problem) {
    if (input.role() == Role.TIME) {
      return problem.time();
    }
    if (input.role() == Role.DATA) {
      Dataset data = problem.data();
      if (data == null || !data.has(input.name())) {
        throw misfit(
            problem.place(),
            "reads the data column '" + input.name() + "', which the problem lacks");
      }
      Node rows = recorded(input.name(), input.first(), input.node().size());
      Visibility.require(rows, new Source(problem.place(), "the saved policy"), List.of(), data);
      return rows;
    }
    State state =
        problem.states().stream()
            .filter(each -> each.name().equals(input.name()))
            .findFirst()
            .orElseThrow(
                () ->
                    misfit(
                        problem.place(),
                        "reads the state '" + input.name() + "', which the problem lacks"));
    if (state.size() != input.node().size()) {
      throw misfit(
          state.place(),
          "reads '"
              + input.name()
              + "' with size "
              + input.node().size()
              + ", not "
              + state.size());
    }
    return state.input();
  }

  private static BadInputException misfit(Place place, String what) {
    return new BadInputException(
        place, "the saved policy " + what, "Maybe train a policy on this config.");
  }
}
