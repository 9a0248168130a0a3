package org.polgrad.baseline;

import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;
import static org.polgrad.core.yaml.Shape.words;

import com.google.gson.JsonObject;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.core.yaml.Tree;
import org.polgrad.core.yaml.YamlReader;
import org.polgrad.model.constraint.Solver;
import org.polgrad.solve.finite.ExactSolver;
import org.polgrad.solve.finite.ExactSpec;

/** The optimum of a finite problem, by dynamic programming. */
public record ExactBaseline(ExactSpec model) implements Baseline {
  private static final Shape.Words METHODS = words("policy-iteration", "value-iteration");

  static final Registry.Type<Baseline> TYPE =
      new Registry.Type<>(
          "exact",
          ExactBaseline::read,
          keys(
              key("method", METHODS, "The solver for an infinite horizon."),
              ExactSpec.GRID,
              ExactSpec.LIMITS));

  private static Baseline read(Entry entry) {
    String method = entry.or("method", word -> word.word(METHODS), "");
    return new ExactBaseline(ExactSpec.read(entry, !method.equals("value-iteration")));
  }

  /**
   * Only an exact value can stand in for it. A number would lose any error, and what paths showed.
   */
  @Override
  public Tree reuse(Tree.Mapping stated, JsonObject answer) {
    if (answer.has("interval") || answer.has("metrics")) {
      return stated;
    }
    JsonObject value = new JsonObject();
    value.addProperty("type", ValueBaseline.TYPE.name());
    value.add("value", answer.get("objective"));
    value.add("source", answer.get("note"));
    return YamlReader.read(value.toString(), "a solved baseline", false);
  }

  @Override
  public Solver prepare(Context context) {
    ExactSolver solver = new ExactSolver(context.problem(), model);
    return (engine, setup) -> new FiniteOptimum(context.problem(), solver);
  }
}
