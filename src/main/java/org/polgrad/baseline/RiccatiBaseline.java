package org.polgrad.baseline;

import org.polgrad.core.support.Place;
import org.polgrad.core.yaml.Registry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.model.constraint.Solver;
import org.polgrad.solve.quadratic.Riccati;

/** The optimum of a linear-quadratic problem. */
record RiccatiBaseline(Place place) implements Baseline {
  static final Registry.Type<Baseline> TYPE =
      new Registry.Type<>("riccati", entry -> new RiccatiBaseline(entry.place()), Shape.keys());

  @Override
  public Solver prepare(Context context) {
    Riccati.Solution found = Riccati.solve(context.problem(), place);
    return (engine, setup) -> new KnownCost(found.cost(), found.decisions(), "exact optimum");
  }
}
