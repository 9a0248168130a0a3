package org.polgrad.baseline.finite;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/**
 * The states that some decisions can reach, each with a transition for every decision.
 *
 * @param codes in the order in which they were found
 */
record Reachable(Transition start, int[] codes, Transition[][] rows, int points) {
  /** About 2 GB. */
  private static final long MOST_ENTRIES = 100_000_000;

  /** What one transition costs in memory beside its entries, counted in entries. */
  private static final int OVERHEAD = 7;

  /** Explores level by level, with the states of a level spread over threads. */
  static Reachable explore(
      Transition start, int points, IntFunction<Transition[]> transitions, Place place) {
    BitSet seen = new BitSet();
    Arrays.stream(start.targets()).forEach(seen::set);
    IntStream.Builder codes = IntStream.builder();
    List<Transition[]> rows = new ArrayList<>();
    AtomicLong entries = new AtomicLong();
    for (int[] level = start.targets(); level.length > 0; ) {
      List<Transition[]> found =
          Arrays.stream(level)
              .parallel()
              .mapToObj(
                  code -> {
                    Transition[] row = transitions.apply(code);
                    if (entries.addAndGet(
                            Arrays.stream(row)
                                .mapToLong(each -> each.targets().length + OVERHEAD)
                                .sum())
                        > MOST_ENTRIES) {
                      throw tooLarge(place);
                    }
                    return row;
                  })
              .toList();
      Arrays.stream(level).forEach(codes::add);
      rows.addAll(found);
      IntStream.Builder next = IntStream.builder();
      for (Transition[] row : found) {
        for (Transition transition : row) {
          for (int target : transition.targets()) {
            if (!seen.get(target)) {
              next.add(target);
            }
            seen.set(target);
          }
        }
      }
      level = next.build().toArray();
    }
    return new Reachable(start, codes.build().toArray(), rows.toArray(Transition[][]::new), points);
  }

  private static BadInputException tooLarge(Place place) {
    return place.error(
        Text.format("the model has more than %,d transitions", MOST_ENTRIES),
        "Maybe narrow the states' ranges, or the decisions under 'limits'.");
  }
}
