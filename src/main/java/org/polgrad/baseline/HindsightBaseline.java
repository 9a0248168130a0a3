package org.polgrad.baseline;

import java.util.List;
import java.util.Optional;
import org.polgrad.core.support.Place;
import org.polgrad.core.yaml.Registry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.model.constraint.Solver;
import org.polgrad.solve.linear.Hindsight;

/** The perfect-information bound on the test paths. */
record HindsightBaseline(Place place) implements Baseline {
  static final Registry.Type<Baseline> TYPE =
      new Registry.Type<>("hindsight", entry -> new HindsightBaseline(entry.place()), Shape.keys());

  @Override
  public Solver prepare(Context context) {
    Solved bound = new Bound(new Hindsight(context.problem(), place));
    return (engine, setup) -> bound;
  }

  private record Bound(Hindsight hindsight) implements Solved {
    @Override
    public Optional<Score> score(Scoring test) {
      Hindsight.Bound bound = hindsight.along(test.paths());
      int paths = bound.costs().costs().length;
      Optional<String> winner = test.simulator().cheaperThan(bound.costs());
      if (winner.isPresent()) {
        return test.leftOut(
            "It is no bound here, since "
                + winner.get()
                + " does better on the same paths. Maybe that misses a constraint, or float32"
                + " rounding favours it.");
      }
      test.simulator().review(bound, test.paths(), Scoring.subject(test.name()));
      boolean some = test.paths().source().canRedraw() && paths < test.paths().paths();
      return test.paired(
          bound.costs(),
          List.of(),
          "perfect-information bound"
              + (bound.relaxed() ? ", by an LP relaxation" : "")
              + (some ? ", on the first " + paths + " paths" : ""));
    }

    @Override
    public boolean seeksOnlyTheMean() {
      return false;
    }

    @Override
    public boolean isAttainable() {
      return false;
    }

    @Override
    public Solved online() {
      return test -> test.leftOut("An online run has no hindsight bound.");
    }
  }
}
