package org.polgrad.engine;

import static org.polgrad.core.graph.Nodes.fill;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Guards;
import org.polgrad.core.graph.Node;

/**
 * A recurrence over periods: all that an engine knows of a problem, a policy or an estimator.
 *
 * @param forward variables that run forward in time. Their starts may read the variables' values in
 *     {@link Batch#carried}
 * @param tally what each period adds to a path's sums
 * @param finalTally what the last variables add to them
 * @param running a variable that is zero once a path can add nothing more, so an engine may stop
 * @param loss what to differentiate, if anything
 */
public record Scan(
    List<Carry> forward, Node tally, Node finalTally, @Nullable Node running, @Nullable Loss loss) {
  /**
   * The sum whose mean over paths is differentiated.
   *
   * @param each what each period adds; it may read the backward variables
   * @param last what the last variables add; it reads no parameter
   * @param backward variables that run back in time with no gradient, such as a reward-to-go. Their
   *     starts read the last forward variables. In period t they hold what period t + 1 left
   */
  public record Loss(Node each, Node last, List<Carry> backward) {
    Loss map(UnaryOperator<Node> rewrite) {
      List<Carry> carries = backward.stream().map(carry -> carry.map(rewrite)).toList();
      return new Loss(rewrite.apply(each), rewrite.apply(last), carries);
    }
  }

  public Scan {
    forward = forward.stream().filter(carry -> carry.variable().size() > 0).toList();
    finalTally = fill(finalTally, tally.size());
  }

  /** The number of values that one path carries. */
  public int carriedRows() {
    return forward.stream().mapToInt(carry -> carry.variable().size()).sum();
  }

  public int backwardRows() {
    return loss == null
        ? 0
        : loss.backward().stream().mapToInt(carry -> carry.variable().size()).sum();
  }

  /** Where a variable starts among the carried values. */
  public int rowOf(Node variable) {
    int row = 0;
    for (Carry carry : forward) {
      if (carry.variable() == variable) {
        return row;
      }
      row += carry.variable().size();
    }
    throw new IllegalArgumentException(variable.name() + " is not carried");
  }

  /** What every period computes on the way forward: the tally, then the next values. */
  public List<Node> stepRoots() {
    return Stream.concat(Stream.of(tally), forward.stream().map(Carry::next)).toList();
  }

  /** Every node that the scan states. */
  public List<Node> roots() {
    List<Node> roots = new ArrayList<>(stepRoots());
    roots.add(finalTally);
    forward.forEach(carry -> roots.add(carry.start()));
    if (loss != null) {
      roots.addAll(List.of(loss.each(), loss.last()));
      loss.backward().forEach(carry -> roots.addAll(List.of(carry.start(), carry.next())));
    }
    return roots;
  }

  /**
   * About what one period of one path costs, in elementwise operations. A matrix product does
   * several multiplications in the time of one of those, and a draw or a Java call takes many.
   */
  public double work() {
    // Any period costs this much, in passing its variables on.
    double work = 100;
    for (Node node : Graphs.order(stepRoots())) {
      work +=
          switch (node.op()) {
            case CONST, INPUT, PARAM, KNOB, LABEL, DETACH -> 0;
            case DENSE -> node.arg(0).size() * node.items() / 6.0;
            case NOISE, GATHER, POW, SOFTPLUS -> 30.0 * node.size();
            case POISSON, BINOMIAL -> 300.0 * node.size();
            case CALL, TENSOR -> node.external().work(node.arg(0).size());
            default -> node.size();
          };
    }
    return work;
  }

  /** The same scan with every node rewritten. */
  public Scan map(UnaryOperator<Node> rewrite) {
    Loss mapped = loss == null ? null : loss.map(rewrite);
    return new Scan(
        forward.stream().map(carry -> carry.map(rewrite)).toList(),
        rewrite.apply(tally),
        rewrite.apply(finalTally),
        running,
        mapped);
  }

  /** The same scan, safe to differentiate. */
  public Scan guarded() {
    return loss == null ? this : map(Guards.of(roots()));
  }
}
