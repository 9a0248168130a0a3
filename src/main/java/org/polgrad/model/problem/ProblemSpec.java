package org.polgrad.model.problem;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Source;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.lang.Syntax;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Placed;
import org.polgrad.core.yaml.Entry;
import org.polgrad.model.data.DataSpec;

/** A config's {@code problem} section, parsed but not yet compiled. */
public record ProblemSpec(
    Place place,
    List<Definition> constants,
    Map<String, ConstantRange> ranges,
    List<ItemTable> tables,
    @Nullable DataSpec data,
    List<StateSpec> states,
    List<DecisionSpec> decisions,
    List<Expression> constraints,
    List<Definition> observed,
    List<Definition> exogenous,
    List<Definition> lets,
    @Nullable Source simulator,
    Expression cost,
    boolean maximise,
    List<Definition> next,
    @Nullable Expression stop,
    @Nullable Expression terminal,
    @Nullable Expression periods,
    @Nullable Expression discount,
    ObjectiveSpec objective)
    implements Placed {

  /** The same with one constant set to a number. */
  public ProblemSpec withConstant(String name, double value) {
    List<Definition> changed =
        constants.stream()
            .map(each -> each.name().equals(name) ? each.replacedBy(value) : each)
            .toList();
    return new ProblemSpec(
        place,
        changed,
        ranges,
        tables,
        data,
        states,
        decisions,
        constraints,
        observed,
        exogenous,
        lets,
        simulator,
        cost,
        maximise,
        next,
        stop,
        terminal,
        periods,
        discount,
        objective);
  }

  /** A name and its expression. */
  public record Definition(String name, Place place, Expression expression) implements Placed {
    Definition replacedBy(double value) {
      return new Definition(
          name, place, new Expression(new Syntax.Literal(value), expression.source()));
    }

    public static List<Definition> in(Entry mapping) {
      return mapping.children().stream()
          .map(child -> new Definition(child.name(), child.place(), child.expression()))
          .toList();
    }
  }

  /** The size and range of a state or a decision. */
  public record Domain(
      @Nullable Expression size,
      @Nullable Expression min,
      @Nullable Expression max,
      boolean integer) {}

  public record StateSpec(
      String name, Place place, Expression initial, Domain domain, boolean hidden) {}

  public record DecisionSpec(
      String name,
      Place place,
      Domain domain,
      @Nullable ChoiceSpec choices,
      @Nullable List<Expression> sees)
      implements Placed {}

  /** The choices of a categorical decision, by name or by count, and what limits them. */
  public record ChoiceSpec(
      List<String> names,
      @Nullable Expression count,
      List<Definition> allowed,
      List<Definition> prices,
      @Nullable Expression budget) {}
}
