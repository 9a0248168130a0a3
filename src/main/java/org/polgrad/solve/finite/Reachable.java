package org.polgrad.solve.finite;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/**
 * The states that some decisions can reach, each with a transition for every decision.
 *
 * @param codes in rising order, which keeps neighbours close in memory
 * @param laws one transition for each distribution of the next state that the rows share
 * @param lawNumbers for each transition of the rows, its place among those
 */
record Reachable(
    Transition start,
    int[] codes,
    Transition[][] rows,
    int points,
    List<Transition> laws,
    int[][] lawNumbers) {
  /** About 2 GB. */
  private static final long MOST_ENTRIES = 100_000_000;

  /** What one transition costs in memory beside its entries, counted in entries. */
  private static final int OVERHEAD = 7;

  /** The states that are explored between two checks of the memory. */
  private static final int CHUNK = 512;

  /** Explores breadth first, with the states spread over threads. */
  static Reachable explore(
      Transition start, int points, IntFunction<Transition[]> transitions, Place place) {
    BitSet seen = new BitSet();
    Arrays.stream(start.targets()).forEach(seen::set);
    List<Integer> codes = new ArrayList<>(Arrays.stream(start.targets()).boxed().toList());
    List<Transition[]> rows = new ArrayList<>();
    List<Transition> laws = new ArrayList<>();
    List<int[]> lawNumbers = new ArrayList<>();
    IdentityHashMap<int[], Integer> numbers = new IdentityHashMap<>();
    long entries = 0;
    while (rows.size() < codes.size()) {
      List<Integer> next = codes.subList(rows.size(), Math.min(codes.size(), rows.size() + CHUNK));
      for (Transition[] row : next.parallelStream().map(transitions::apply).toList()) {
        for (Transition each : row) {
          if (numbers.putIfAbsent(each.targets(), laws.size()) == null) {
            laws.add(each);
            entries += each.targets().length;
            Arrays.stream(each.targets())
                .filter(code -> !seen.get(code))
                .forEach(
                    code -> {
                      seen.set(code);
                      codes.add(code);
                    });
          }
        }
        rows.add(row);
        lawNumbers.add(
            Arrays.stream(row)
                .mapToInt(each -> requireNonNull(numbers.get(each.targets())))
                .toArray());
        entries += (long) OVERHEAD * row.length;
      }
      if (entries > MOST_ENTRIES) {
        throw tooLarge(place);
      }
    }
    List<Integer> order =
        IntStream.range(0, codes.size()).boxed().sorted(Comparator.comparing(codes::get)).toList();
    return new Reachable(
        start,
        order.stream().mapToInt(codes::get).toArray(),
        order.stream().map(rows::get).toArray(Transition[][]::new),
        points,
        laws,
        order.stream().map(lawNumbers::get).toArray(int[][]::new));
  }

  private static BadInputException tooLarge(Place place) {
    return place.error(
        Text.format("the model has more than %,d transitions", MOST_ENTRIES),
        "Maybe narrow the states' ranges, or the decisions under 'limits'.");
  }
}
