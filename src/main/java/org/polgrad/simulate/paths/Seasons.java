package org.polgrad.simulate.paths;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.polgrad.core.graph.Node;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Clocks;
import org.polgrad.model.problem.Cycles;
import org.polgrad.model.problem.Problem;

/** The cycles of a problem and its policies. A long-run average must count whole ones. */
public final class Seasons {

  /** A length fits if what is left over of each cycle is at most this share of it. */
  private static final double FITS = 1e-4;

  private final double[] lengths;

  public Seasons(Problem problem, List<Controller> readers) {
    List<Node> roots =
        Controller.rootsWith(problem, readers).stream()
            .map(Clocks.countersAsTime(problem))
            .toList();
    lengths =
        DoubleStream.concat(
                Stream.of(Cycles.SMOOTH, Cycles.STEPPED)
                    .flatMapToDouble(kind -> Cycles.lengths(roots, problem.time(), kind)),
                Clocks.cycle(problem).stream().filter(length -> length > 1).asDoubleStream())
            .toArray();
  }

  /** The least number of periods from the given one on that holds whole cycles, or nearly so. */
  public int whole(int periods) {
    double longest = Arrays.stream(lengths).max().orElse(1);
    int from = Math.max(periods, (int) longest);
    int best = from;
    for (int length = from; length <= 4 * from && leftOver(best) > FITS; length++) {
      best = leftOver(length) < leftOver(best) ? length : best;
    }
    return best;
  }

  private double leftOver(int periods) {
    double most = 0;
    for (double length : lengths) {
      most = Math.max(most, Math.abs(Math.IEEEremainder(periods, length)) / periods);
    }
    return most;
  }

  /** The same for a length whose halves are compared. */
  public int inHalves(int periods) {
    return lengths.length == 0 ? periods : 2 * whole((periods + 1) / 2);
  }
}
