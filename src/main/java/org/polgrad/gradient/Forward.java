package org.polgrad.gradient;

import static java.util.Objects.requireNonNull;
import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.input;
import static org.polgrad.expr.Nodes.less;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Scan;
import org.polgrad.expr.Derivatives;
import org.polgrad.expr.Node;
import org.polgrad.expr.Nodes;
import org.polgrad.expr.Tangents;

/**
 * The pathwise gradient by the chain rule forward in time: ∂S/∂θ is carried beside the state, and
 * each period adds its part of ∂cost/∂θ. Nothing is kept of past periods. The work grows with the
 * weights.
 */
final class Forward extends Pathwise {
  Forward(Setup setup) {
    super(setup);
  }

  @Override
  Scan adapt(Scan differentiated) {
    Scan scan = differentiated.guarded();
    Scan.Loss loss = requireNonNull(scan.loss());
    Node clock = input("clock", 1);
    Node learns = less(clock, constant(setup.calibration().window().learning()));
    List<Carry> carries = new ArrayList<>(scan.forward());
    carries.add(new Carry(clock, Nodes.ZERO, add(clock, Nodes.ONE)));
    List<Node> each = new ArrayList<>(List.of(scan.tally()));
    List<Node> last = new ArrayList<>(List.of(scan.finalTally()));
    List<Carry> moving = moving(scan);
    for (Node parameter : setup.model().parameterNodes()) {
      for (int element = 0; element < parameter.size(); element++) {
        Map<Node, Node> slopes = new HashMap<>();
        moving.forEach(
            carry -> slopes.put(carry.variable(), input("slope", carry.variable().size())));
        Tangents tangents = new Tangents(parameter, element, learns, slopes);
        moving.forEach(
            carry ->
                carries.add(
                    new Carry(
                        requireNonNull(slopes.get(carry.variable())),
                        Nodes.ZERO,
                        tangents.of(carry.next()))));
        each.add(tangents.of(loss.each()));
        last.add(tangents.of(loss.last()));
      }
    }
    return new Scan(carries, concat(each), concat(last), scan.running(), null);
  }

  /** The variables that the weights come to move. */
  private static List<Carry> moving(Scan scan) {
    List<Carry> moving = List.of();
    for (int before = -1; before < moving.size(); ) {
      before = moving.size();
      Set<Node> active =
          Derivatives.active(
              scan.stepRoots(), moving.stream().map(Carry::variable).collect(Collectors.toSet()));
      moving = scan.forward().stream().filter(carry -> active.contains(carry.next())).toList();
    }
    return moving;
  }

  @Override
  void collect(Batch batch) {
    setup
        .workspace()
        .setGradient(
            IntStream.rangeClosed(1, setup.model().weightCount())
                .mapToDouble(batch::meanTally)
                .toArray());
  }
}
