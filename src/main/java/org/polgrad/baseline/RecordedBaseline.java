package org.polgrad.baseline;

import static org.polgrad.core.graph.Nodes.recorded;
import static org.polgrad.core.yaml.Shape.Plain.EXPRESSION;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Value;
import org.polgrad.core.lang.Compiler;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.lang.Scope;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Registry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.ProblemSpec;
import org.polgrad.model.problem.Variables;

/** What was really done, from columns of the data. */
record RecordedBaseline(Place place, List<ProblemSpec.Definition> decisions) implements Baseline {
  static final Registry.Type<Baseline> TYPE =
      new Registry.Type<>(
          "recorded",
          entry ->
              new RecordedBaseline(
                  entry.place(),
                  ProblemSpec.Definition.in(entry.require("decisions", "{flow: actual}"))),
          keys(
              key(
                  "decisions",
                  new Shape.Named(EXPRESSION),
                  "For each decision, the columns that hold it.")));

  @Override
  public Solver prepare(Context context) {
    Problem problem = context.problem();
    if (problem.data().isEmpty()) {
      throw place.error(
          "recorded decisions need recorded data",
          "Maybe add 'problem.data', or use 'type: formula'.");
    }
    List<String> names = problem.decisions().stream().map(Decision::name).toList();
    for (ProblemSpec.Definition each : decisions) {
      if (!names.contains(each.name())) {
        throw each.error(
            "'" + each.name() + "' is not a decision", Text.suggest(each.name(), names));
      }
    }
    Map<String, Value> columns = new HashMap<>();
    problem
        .data()
        .spec()
        .withheld()
        .forEach(name -> columns.put(name, Value.scalar(recorded(name, 0, 1))));
    Scope scope = problem.scope().with(columns);
    List<Node> made =
        problem.decisions().stream().map(each -> replayed(each, problem, scope)).toList();
    return Replayed.of(problem, Controller.of(made), "as recorded");
  }

  private Node replayed(Decision decision, Problem problem, Scope scope) {
    Expression stated =
        decisions.stream()
            .filter(each -> each.name().equals(decision.name()))
            .findFirst()
            .orElseThrow(
                () ->
                    place.error(
                        "'" + decision.name() + "' has no column",
                        "Maybe add it under 'decisions'."))
            .expression();
    Node value =
        Variables.fit(
            Compiler.compile(stated, scope), stated.source(), decision.name(), decision.value());
    List<Node> inputs = problem.decisions().stream().map(Decision::input).toList();
    if (Graphs.order(List.of(value)).stream()
        .anyMatch(node -> node.op() == Op.NOISE || inputs.contains(node))) {
      throw stated.error(
          "a recorded decision reads a decision or a draw",
          "Maybe build it from columns of the data.");
    }
    return value;
  }
}
