package org.polgrad.model.constraint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Equalities that pass on what they receive, such as what enters and leaves a cross-dock. */
final class Hubs {
  private Hubs() {}

  /** Whether a row sets some variables against others, with constant weights and nothing else. */
  static boolean isHub(Row row) {
    return row.equality()
        && row.limit().isAll(0)
        && row.coefficients().isConstant()
        && Arrays.stream(row.coefficients().values()).anyMatch(weight -> weight < 0);
  }

  /**
   * The hubs by stages, so that a flow only goes on to a later stage. Each is turned so that its
   * inflows have positive weights. Empty if flows can go round, or one stands in three hubs.
   */
  static Optional<List<List<Row>>> stages(List<Row> rows) {
    List<Row> left = oriented(rows.stream().filter(Hubs::isHub).toList());
    Set<Integer> entering = new HashSet<>();
    Set<Integer> leaving = new HashSet<>();
    for (Row hub : left) {
      if (!flows(hub, 1).allMatch(entering::add) || !flows(hub, -1).allMatch(leaving::add)) {
        return Optional.empty();
      }
    }
    List<List<Row>> stages = new ArrayList<>();
    while (!left.isEmpty()) {
      List<Row> ready =
          left.stream().filter(hub -> flows(hub, 1).noneMatch(leaving::contains)).toList();
      if (ready.isEmpty()) {
        return Optional.empty();
      }
      ready.forEach(hub -> flows(hub, -1).forEach(leaving::remove));
      left.removeAll(ready);
      stages.add(ready);
    }
    return Optional.of(stages);
  }

  /** Turns each hub so that a flow which it shares with an earlier one has the other sign there. */
  private static List<Row> oriented(List<Row> hubs) {
    List<Row> open = new ArrayList<>(hubs);
    List<Row> done = new ArrayList<>();
    Set<Integer> entering = new HashSet<>();
    Set<Integer> leaving = new HashSet<>();
    Predicate<Row> isTouched =
        hub ->
            Arrays.stream(hub.variables())
                .anyMatch(flow -> entering.contains(flow) || leaving.contains(flow));
    while (!open.isEmpty()) {
      Row hub = open.stream().filter(isTouched).findFirst().orElse(open.get(0));
      open.remove(hub);
      boolean agrees =
          flows(hub, 1).noneMatch(entering::contains)
              && flows(hub, -1).noneMatch(leaving::contains);
      Row turned = agrees ? hub : hub.turned();
      flows(turned, 1).forEach(entering::add);
      flows(turned, -1).forEach(leaving::add);
      done.add(turned);
    }
    return done;
  }

  private static IntStream flows(Row hub, int sign) {
    return IntStream.range(0, hub.variables().length)
        .filter(i -> sign * hub.coefficients().values()[i] > 0)
        .map(i -> hub.variables()[i]);
  }
}
