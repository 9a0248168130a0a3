package org.polgrad.solve.linear;

import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.slice;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.support.Text;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.ProblemSpec;
import org.polgrad.model.problem.State;

/**
 * What a plan takes for the future in place of the last known row or the mean.
 *
 * @param columns for a data column, its rows from t on, or one number for them all
 * @param draws for a named draw, its value in each period from t on
 */
public record Forecasts(Map<String, Node> columns, Map<String, List<Node>> draws) {
  public static final Forecasts NONE = new Forecasts(Map.of(), Map.of());

  /** Compiles a config's forecasts for plans of so many periods. They may read its parameters. */
  public static Forecasts of(
      Problem problem,
      List<ProblemSpec.Definition> stated,
      Map<String, Value> parameters,
      int periods) {
    Forecasts all = new Forecasts(new LinkedHashMap<>(), new LinkedHashMap<>());
    for (ProblemSpec.Definition forecast : stated) {
      String name = forecast.name();
      Value draw = draw(problem, name).orElse(null);
      if (draw == null && !problem.data().columns().containsKey(name)) {
        List<String> known =
            Stream.concat(
                    problem.data().columns().keySet().stream(),
                    problem.scope().names().stream()
                        .filter(each -> draw(problem, each).isPresent()))
                .toList();
        throw forecast.error(
            "'" + name + "' is neither a data column nor a draw",
            known.isEmpty()
                ? "This problem has nothing to forecast."
                : Text.suggestOrListAll(name, known));
      }
      Value value = problem.observable(forecast.expression(), parameters);
      List<Node> each =
          perPeriod(value, draw == null ? 1 : draw.size(), periods, forecast.expression());
      if (draw == null) {
        all.columns.put(name, value.node());
      } else {
        all.draws.put(name, each);
      }
    }
    return all;
  }

  /** The exogenous or observed value of this name, if it is random. */
  static Optional<Value> draw(Problem problem, String name) {
    if (problem.scope().draws().contains(name)) {
      return Optional.ofNullable(problem.scope().lookup(name, new Source(problem.place(), name)))
          .filter(value -> !Graphs.find(Op.NOISE, List.of(value.node())).isEmpty());
    }
    return problem.states().stream()
        .filter(state -> state.name().equals(name) && state.draw() != null)
        .map(State::value)
        .findFirst();
  }

  private static List<Node> perPeriod(Value value, int size, int periods, Expression stated) {
    if (value.size() == 1 || (size > 1 && value.size() == size)) {
      return Collections.nCopies(periods, fill(value.node(), size));
    }
    boolean rows = size == 1 ? value.rank() == 1 : value.rank() == 2 && value.columns() == size;
    if (!rows || value.size() < periods * size) {
      throw stated.error(
          "the forecast is " + value.describe(),
          size == 1
              ? "It must be one number, or one for each of the " + periods + " periods from t on."
              : Text.format(
                  "It must be one number, %d numbers, or a row of as many for each of the %d"
                      + " periods from t on.",
                  size, periods));
    }
    return IntStream.range(0, periods)
        .mapToObj(period -> slice(value.node(), period * size, size))
        .toList();
  }
}
