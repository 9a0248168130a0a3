package org.polgrad.baseline;

import static org.polgrad.core.yaml.Shape.Plain.EXPRESSION;
import static org.polgrad.core.yaml.Shape.Plain.TEXT;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import org.polgrad.core.lang.Compiler;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.model.constraint.Solver;
import org.polgrad.model.problem.Problem;

/** A number from elsewhere. */
record ValueBaseline(Expression value, String source) implements Baseline {
  static final Registry.Type<Baseline> TYPE =
      new Registry.Type<>(
          "value",
          ValueBaseline::new,
          keys(
              key("value", EXPRESSION, "A known objective."),
              key("source", TEXT, "Where that figure is from.")));

  private ValueBaseline(Entry entry) {
    this(entry.require("value", "6.84").expression(), entry.or("source", Entry::text, ""));
  }

  @Override
  public Solver prepare(Context context) {
    Problem problem = context.problem();
    double stated = Compiler.compile(value, problem.scope()).number(value.source(), "the value");
    return (engine, setup) -> new KnownCost(problem.sign() * stated, null, source);
  }
}
