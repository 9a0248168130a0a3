package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.yaml.Shape.Plain.EXPRESSION;
import static org.polgrad.core.yaml.Shape.Plain.NUMBER;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;
import org.polgrad.core.lang.Compiler;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.lang.Scope;
import org.polgrad.core.lang.Syntax;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Shape;

/** A config's {@code metrics}, {@code require} and {@code risk}, parsed but not yet compiled. */
public record ObjectiveSpec(
    List<MetricSpec> metrics, List<Expression> targets, RiskMeasure risk, Place riskPlace) {
  private static final int MOST_REQUIRED_ELEMENTS = 12;
  private static final Shape.Keys RATIO =
      keys(
          key("sum", EXPRESSION, "What is added up."),
          key("per", EXPRESSION, "What that sum is divided by."));
  private static final Shape.Keys RISK =
      keys(
          key("cvar", NUMBER, "A level: 0.95 takes the mean of the worst 5% of the paths."),
          key("entropic", NUMBER, "The aversion to risk, in one over the cost's unit."),
          key("weight", NUMBER, "The share of the risk beside the mean; 1 by default."));
  public static final Shape.Keys KEYS =
      keys(
          key(
              "metrics",
              new Shape.Named(new Shape.Either(EXPRESSION, RATIO)),
              "Further measures to report."),
          key("require", EXPRESSION, "Levels that metrics must reach on average."),
          key("risk", RISK, "A measure of risk in the mean's place."));

  public record MetricSpec(String name, Place place, Expression sum, @Nullable Expression per) {

    /** A vector gives the metric of its total, and then one for each element. */
    List<Metric> compile(UnaryOperator<Node> counted, Scope scope) {
      Value value = Compiler.compile(sum, scope);
      Node above = counted.apply(value.node());
      Node below =
          per == null
              ? null
              : counted.apply(
                  Variables.fit(Compiler.compile(per, scope), per.source(), name, value));
      if (value.size() == 0) {
        throw sum.error("the result is an empty vector", "Maybe a size or a slice is wrong.");
      }
      List<Metric> all = new ArrayList<>();
      all.add(
          new Metric(
              name,
              place,
              value,
              Nodes.sum(above),
              below == null ? null : Nodes.sum(below),
              false));
      for (int i = 0; value.size() > 1 && i < value.size(); i++) {
        all.add(
            new Metric(
                value.element(name, i),
                place,
                value,
                slice(above, i, 1),
                below == null ? null : slice(below, i, 1),
                true));
      }
      return all;
    }
  }

  public static ObjectiveSpec read(Entry problem) {
    return new ObjectiveSpec(
        problem.get("metrics").children().stream().map(ObjectiveSpec::metric).toList(),
        problem.get("require").expressions(),
        problem.or("risk", ObjectiveSpec::risk, new RiskMeasure.Mean()),
        problem.get("risk").place());
  }

  private static MetricSpec metric(Entry entry) {
    return entry.isMapping()
        ? new MetricSpec(
            entry.name(),
            entry.place(),
            entry.only(RATIO).require("sum", "sold").expression(),
            entry.optional("per", Entry::expression))
        : new MetricSpec(entry.name(), entry.place(), entry.expression(), null);
  }

  private static RiskMeasure risk(Entry entry) {
    if (!entry.isMapping() || entry.only(RISK).has("cvar") == entry.has("entropic")) {
      throw entry.error(
          "a risk needs exactly one of 'cvar' and 'entropic'",
          "Maybe write it like {cvar: 0.95} or {entropic: 2}.");
    }
    double weight = entry.or("weight", each -> each.between(0, 1), 1.0);
    if (entry.has("entropic")) {
      return new RiskMeasure.Entropic(entry.get("entropic").positive(), weight);
    }
    Entry level = entry.get("cvar");
    if (level.number() < 0 || level.number() >= 1) {
      throw level.error(
          "the level is " + level.text(),
          "It must be from 0 to below 1: 0.95 takes the worst 5% of the paths.");
    }
    return new RiskMeasure.Cvar(level.number(), weight);
  }

  List<String> names() {
    return metrics.stream().map(MetricSpec::name).toList();
  }

  /** Takes what leaves out the periods that do not count. */
  Objective compile(
      UnaryOperator<Node> counted,
      Scope scope,
      Horizon horizon,
      boolean onData,
      List<CostTerm> breakdown) {
    if (!risk.isAdditive() && (horizon.isAverage() || (onData && !horizon.isFinite()))) {
      throw riskPlace.error(
          horizon.isAverage()
              ? "risk measures how a path's total varies, but a long-run average is the same on"
                  + " almost every path"
              : "risk measures how a path's total varies, but an infinite horizon on data has"
                  + " only one path",
          "Maybe give a 'horizon' in periods, or limit bad periods with a metric under"
              + " 'require'.");
    }
    List<Metric> compiled = new ArrayList<>();
    metrics.forEach(each -> compiled.addAll(each.compile(counted, scope)));
    List<Target> all = new ArrayList<>();
    targets.forEach(each -> addTargets(each.syntax(), each.source(), scope, compiled, all));
    return new Objective(compiled, all, risk, Nodes.ZERO, breakdown);
  }

  private void addTargets(
      Syntax syntax, Source source, Scope scope, List<Metric> compiled, List<Target> all) {
    if (syntax instanceof Syntax.Call both && both.function().equals("and")) {
      both.args().forEach(part -> addTargets(part, source, scope, compiled, all));
      return;
    }
    if (!(syntax instanceof Syntax.Call call)
        || !Set.of("<=", ">=", "<", ">").contains(call.function())) {
      throw source.error(
          "a requirement must compare a metric with a level by <= or >=",
          "Maybe write it like fill >= 0.95.");
    }
    for (int position = 0; position < 2; position++) {
      if (call.args().get(position) instanceof Syntax.Name name && names().contains(name.name())) {
        Value level =
            Compiler.compile(new Expression(call.args().get(1 - position), source), scope);
        int side = call.function().startsWith("<") == (position == 0) ? 1 : -1;
        all.addAll(targets(name.name(), side, level, source, compiled));
        return;
      }
    }
    String near =
        call.args().get(0) instanceof Syntax.Name name ? Text.suggest(name.name(), names()) : "";
    throw source.error(
        "neither side is the name of a metric",
        (near + " Define what should be limited under 'metrics'.").strip());
  }

  /** A level for a vector is one for each of its elements. */
  private List<Target> targets(
      String name, int side, Value levels, Source source, List<Metric> compiled) {
    int first = compiled.stream().map(Metric::name).toList().indexOf(name);
    int elements = (int) compiled.stream().skip(first + 1L).takeWhile(Metric::element).count();
    String relation = side > 0 ? " <= " : " >= ";
    if (elements == 0) {
      double level = levels.number(source, "the level");
      // The two halves of a range are told apart.
      boolean range = source.text().matches(".*[<>].*[<>].*");
      String text = range ? name + relation + Text.number(level) : source.text().strip();
      return List.of(new Target(text, source.place(), first, side, level));
    }
    if (elements > MOST_REQUIRED_ELEMENTS) {
      throw source.error(
          Text.format(
              "'%s' has %d elements, and each would need a price of its own", name, elements),
          Text.format(
              "The limit is %d. Maybe require a metric of their total, or of a few groups with"
                  + " sum(x, by=...).",
              MOST_REQUIRED_ELEMENTS));
    }
    Value shape = compiled.get(first).shape();
    double[] each =
        shape.with(Variables.fit(levels, source, name, shape)).constants(source, "the level");
    return IntStream.range(0, elements)
        .mapToObj(
            i ->
                new Target(
                    compiled.get(first + 1 + i).name() + relation + Text.number(each[i]),
                    source.place(),
                    first + 1 + i,
                    side,
                    each[i]))
        .toList();
  }
}
