package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.Place;

/**
 * Numbers that a policy keeps from period to period. In training they are one more state, which one
 * more decision writes, so that every estimator and every export handles them like any other.
 *
 * @param held the input for what it holds
 * @param next the input for what is written
 */
public record Memory(Node held, Node next) {
  public static final String STATE = "memory";
  public static final String NEXT = "memory_next";

  private static final Place PLACE = Place.of("policy.memory");

  /** Training writes numbers of about 1. The bound keeps a memory that feeds on itself finite. */
  private static final double LIMIT = 20;

  /** The periods for which the slowest element first remembers. */
  private static final double LONGEST = 8;

  public static Memory of(int size) {
    return holding(input(STATE, size));
  }

  public static Memory holding(Node held) {
    return new Memory(held, input(NEXT, held.size()));
  }

  public int size() {
    return held.size();
  }

  public State state() {
    return State.of(STATE, PLACE, Value.vector(held), zeros(size()), next, null);
  }

  private Decision decision() {
    Node limit = fill(constant(LIMIT), size());
    return new Decision(NEXT, PLACE, Value.vector(next), neg(limit), limit, false, null, null);
  }

  /** Adds a share of what each element holds, so that they begin as averages over several spans. */
  public Node withKept(Node written) {
    double[] kept =
        IntStream.range(0, size())
            .mapToDouble(i -> 1 - Math.pow(LONGEST, -(i + 0.5) / size()))
            .toArray();
    return add(written, mul(held, constant(kept)));
  }

  /** The problem with both as the last of their kind. One that has them stays as it is. */
  public Problem addTo(Problem problem) {
    if (size() == 0 || problem.decisions().stream().anyMatch(each -> each.input() == next)) {
      return problem;
    }
    for (String name : List.of(STATE, NEXT)) {
      if (problem.scope().names().contains(name)) {
        throw problem.error(
            "'policy.memory' needs the name '" + name + "', which the problem uses",
            "Maybe rename the problem's.");
      }
    }
    return problem
        .with(Stream.concat(problem.states().stream(), Stream.of(state())).toList(), problem.cost())
        .alsoDeciding(decision());
  }
}
