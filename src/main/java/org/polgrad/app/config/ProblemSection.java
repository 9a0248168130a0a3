package org.polgrad.app.config;

import static org.polgrad.core.yaml.Shape.Plain.EXPRESSION;
import static org.polgrad.core.yaml.Shape.Plain.FLAG;
import static org.polgrad.core.yaml.Shape.Plain.NUMBER;
import static org.polgrad.core.yaml.Shape.Plain.NUMBERS;
import static org.polgrad.core.yaml.Shape.Plain.TEXT;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import org.polgrad.core.graph.Source;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.model.problem.ConstantRange;
import org.polgrad.model.problem.ItemTable;
import org.polgrad.model.problem.ObjectiveSpec;
import org.polgrad.model.problem.ProblemSpec;

/** Reads the {@code problem} section. */
final class ProblemSection {
  private static final Shape EXPRESSIONS = new Shape.Named(EXPRESSION);
  private static final Shape PER_CHOICE = new Shape.Either(EXPRESSION, EXPRESSIONS);
  private static final Shape.Keys RANGED =
      keys(
          key("value", NUMBER, "The value that is tested, and that holds unless another is given."),
          key("range", NUMBERS, "The least and the most that one policy is trained for."),
          key("integer", FLAG, "Whether it takes whole values only."));
  private static final Shape.Keys STATE =
      keys(
          key("initial", EXPRESSION, "The first value, which may be a draw; 0 by default."),
          key("size", EXPRESSION, "A vector's length, or a matrix's [rows, columns]."),
          key("integer", FLAG, "Whether it takes whole values only."),
          key("min", EXPRESSION, "Its least value, for tables and exact solvers."),
          key("max", EXPRESSION, "Its largest value, for tables and exact solvers."),
          key("hidden", FLAG, "Whether no decision may read it."));
  private static final Shape.Keys BUDGET =
      keys(
          key("limit", EXPRESSION, "What all choices together may cost."),
          key("prices", PER_CHOICE, "What each choice costs."));
  private static final Shape.Keys DECISION =
      keys(
          key("size", EXPRESSION, "A vector's length, or a matrix's [rows, columns]."),
          key("min", EXPRESSION, "The lower bound, which may read the state."),
          key("max", EXPRESSION, "The upper bound, which may read the state."),
          key("integer", FLAG, "Whether it takes whole values only."),
          key("choices", EXPRESSION, "The names or the count of its choices."),
          key("allowed", PER_CHOICE, "When each choice is allowed."),
          key("budget", BUDGET, "A limit on the price of the choices."),
          key("sees", EXPRESSION, "Its own features, in place of the policy's."));
  static final Shape.Keys KEYS =
      keys(
              key(
                  "constants",
                  new Shape.Named(new Shape.Either(EXPRESSION, RANGED.and(ConstantFiles.KEYS))),
                  "Named numbers, vectors and matrices."),
              key(
                  "tables",
                  new Shape.Named(TableFiles.KEYS),
                  "Items with their names and constants."),
              key("data", DataSection.KEYS, "Recorded series from a file."),
              key(
                  "state",
                  new Shape.Named(new Shape.Either(EXPRESSION, STATE)),
                  "What is carried from one period to the next."),
              key(
                  "decisions",
                  new Shape.Named(DECISION),
                  "What the policy decides in each period."),
              key(
                  "constraints",
                  EXPRESSION,
                  "Linear limits that the decisions keep in every period."),
              key("observed", EXPRESSIONS, "Draws that are seen before the decision."),
              key("exogenous", EXPRESSIONS, "Draws that are seen after the decision."),
              key("let", EXPRESSIONS, "Named values for other expressions."),
              key("cost", EXPRESSION, "The cost of one period, which is minimised."),
              key("reward", EXPRESSION, "The reward of one period, which is maximised."),
              key("next", EXPRESSIONS, "Each state's next value."),
              key("stop", EXPRESSION, "When true, the path ends after this period."),
              key(
                  "terminal",
                  EXPRESSION,
                  "The cost or reward of the state in which a finite horizon ends."),
              key("horizon", TEXT, "A number of periods, or 'infinite'."),
              key("discount", EXPRESSION, "The weight of the next period against this one."),
              key("simulator", TEXT, "The name of a model written in Java."))
          .and(ObjectiveSpec.KEYS);

  private ProblemSection() {}

  /** Takes the columns of data that only a record of decisions may read. */
  static ProblemSpec read(Entry problem, Set<String> withheld) {
    problem.only(KEYS);
    boolean maximise = problem.has("reward");
    Source simulator =
        problem.optional("simulator", entry -> new Source(entry.place(), entry.text()));
    for (String key : List.of("cost", "reward", "next", "exogenous", "observed")) {
      if (simulator != null && problem.has(key)) {
        throw problem
            .get(key)
            .error(
                "a simulator gives the draws, the cost and the next state itself",
                "Maybe remove this key.");
      }
    }
    if (simulator == null && maximise == problem.has("cost")) {
      throw (maximise ? problem.get("reward") : problem)
          .error(
              maximise
                  ? "there is both a 'cost' and a 'reward'"
                  : "there is neither a 'cost' nor a 'reward'",
              "Please give exactly one.");
    }
    Entry horizon = problem.require("horizon", "infinite");
    boolean infinite = horizon.text().strip().matches("(?i)infinite|infinity|\\.?inf");
    if (!infinite && Text.suggest(horizon.text(), List.of("infinite")).contains("meant")) {
      throw horizon.error(
          Text.quote(horizon.text()) + " is unknown", "Maybe you meant 'infinite'.");
    }
    return new ProblemSpec(
        problem.place(),
        problem.get("constants").children().stream().map(ProblemSection::constant).toList(),
        ranges(problem),
        problem.get("tables").children().stream()
            .map(each -> ItemTable.read(each.only(TableFiles.KEYS)))
            .toList(),
        problem.optional("data", data -> DataSection.read(data, withheld)),
        problem.get("state").children().stream().map(ProblemSection::state).toList(),
        problem.get("decisions").children().stream().map(ProblemSection::decision).toList(),
        problem.get("constraints").expressions(),
        ProblemSpec.Definition.in(problem.get("observed")),
        ProblemSpec.Definition.in(problem.get("exogenous")),
        ProblemSpec.Definition.in(problem.get("let")),
        simulator,
        problem.or(
            maximise ? "reward" : "cost",
            Entry::expression,
            Expression.parse("0", problem.place())),
        maximise,
        ProblemSpec.Definition.in(problem.get("next")),
        problem.optional("stop", Entry::expression),
        problem.optional("terminal", Entry::expression),
        infinite ? null : horizon.expression(),
        problem.optional("discount", Entry::expression),
        ObjectiveSpec.read(problem));
  }

  private static ProblemSpec.Definition constant(Entry stated) {
    Entry value =
        stated.isMapping()
            ? stated.only(RANGED.and(ConstantFiles.KEYS)).require("value", "170")
            : stated;
    return new ProblemSpec.Definition(stated.name(), stated.place(), value.expression());
  }

  private static Map<String, ConstantRange> ranges(Entry problem) {
    Map<String, ConstantRange> ranges = new LinkedHashMap<>();
    for (Entry constant : problem.get("constants").children()) {
      if (!constant.has("range")) {
        continue;
      }
      for (String key : List.of("require", "risk")) {
        if (problem.has(key)) {
          throw constant.error(
              "'"
                  + key
                  + "' would be met over the whole range at once, and not at each value in it",
              "Maybe train for one value at a time, with a sweep.");
        }
      }
      if (problem.has("simulator")) {
        throw constant.error(
            "a simulator takes each constant once, so none can have a range",
            "Maybe make it a state.");
      }
      ranges.put(constant.name(), range(constant));
    }
    return ranges;
  }

  private static ConstantRange range(Entry constant) {
    Entry stated = constant.get("range");
    double[] ends = stated.items().stream().mapToDouble(Entry::number).toArray();
    if (ends.length != 2 || ends[0] >= ends[1]) {
      throw stated.error(
          "a range is a lower end and a higher one", "Maybe write it like [120, 220].");
    }
    double value = constant.get("value").between(ends[0], ends[1]);
    boolean integer = constant.or("integer", Entry::flag, false);
    if (integer && DoubleStream.of(value, ends[0], ends[1]).anyMatch(each -> each % 1 != 0)) {
      throw constant.error(
          "its value or an end of its range is not whole", "Maybe drop 'integer'.");
    }
    return new ConstantRange(value, ends[0], ends[1], integer);
  }

  private static ProblemSpec.StateSpec state(Entry state) {
    if (!state.isMapping() && !state.tree().isNull()) {
      return new ProblemSpec.StateSpec(
          state.name(), state.place(), state.expression(), domain(state), false);
    }
    state.only(STATE);
    return new ProblemSpec.StateSpec(
        state.name(),
        state.place(),
        state.or("initial", Entry::expression, Expression.parse("0", state.place())),
        domain(state),
        state.or("hidden", Entry::flag, false));
  }

  private static ProblemSpec.DecisionSpec decision(Entry decision) {
    decision.only(DECISION);
    boolean categorical = decision.has("choices");
    for (String key :
        categorical ? List.of("min", "max", "integer") : List.of("allowed", "budget")) {
      if (decision.has(key)) {
        String cause =
            "'" + key + "' is for a " + (categorical ? "numeric" : "categorical") + " decision";
        String fix = categorical ? "use 'allowed'" : "give 'choices', or use 'min' and 'max'";
        throw decision.get(key).error(cause, "Maybe " + fix + ".");
      }
    }
    return new ProblemSpec.DecisionSpec(
        decision.name(),
        decision.place(),
        domain(decision),
        categorical ? choices(decision) : null,
        decision.optional("sees", Entry::expressions));
  }

  private static ProblemSpec.ChoiceSpec choices(Entry decision) {
    Entry choices = decision.get("choices");
    List<String> names =
        choices.isList() ? choices.items().stream().map(Entry::text).toList() : List.of();
    if (Set.copyOf(names).size() < names.size()) {
      throw choices.error("a choice stands twice", "Maybe rename one.");
    }
    Entry budget = decision.get("budget").only(BUDGET);
    return new ProblemSpec.ChoiceSpec(
        names,
        choices.isList() ? null : choices.expression(),
        perChoice(decision.get("allowed")),
        perChoice(budget.get("prices")),
        decision.has("budget") ? budget.require("limit", "10").expression() : null);
  }

  /** An expression for each named choice, or one vector for all. */
  private static List<ProblemSpec.Definition> perChoice(Entry entry) {
    return entry.isMapping() || entry.tree().isNull()
        ? ProblemSpec.Definition.in(entry)
        : List.of(new ProblemSpec.Definition("", entry.place(), entry.expression()));
  }

  private static ProblemSpec.Domain domain(Entry entry) {
    return new ProblemSpec.Domain(
        entry.optional("size", Entry::expression),
        entry.optional("min", Entry::expression),
        entry.optional("max", Entry::expression),
        entry.or("integer", Entry::flag, false));
  }
}
