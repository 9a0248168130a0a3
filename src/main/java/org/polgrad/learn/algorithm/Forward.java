package org.polgrad.learn.algorithm;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.less;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Derivatives;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Tangents;
import org.polgrad.core.yaml.Registry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Scan;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.simulate.Window;

/**
 * The pathwise gradient by the chain rule forward in time: ∂S/∂θ is carried beside the state, and
 * each period adds its part of ∂cost/∂θ. Nothing is kept of past periods. The work grows with the
 * weights.
 */
final class Forward extends Pathwise {
  static final Registry.Type<Algorithm> TYPE =
      new Registry.Type<>("forward", training -> new Forward(), Shape.keys());

  /** Each weight adds a copy of the period's graph. */
  private static final int MOST_WEIGHTS = 500;

  @Override
  public Optional<String> obstacle(PolicyModel model) {
    return model.needsDjl()
        ? Optional.of("forward cannot differentiate code written on DJL arrays")
        : super.obstacle(model).or(() -> model.overWeightLimit(TYPE.name(), MOST_WEIGHTS));
  }

  @Override
  public boolean cutsFiniteHorizons() {
    return false;
  }

  @Override
  public Window window(WindowChoice windows) {
    return windows.model().problem().horizon().isFinite()
        ? windows.representative(0)
        : super.window(windows);
  }

  @Override
  public Estimator estimator(EstimatorContext context) {
    return new Backpropagation(context) {
      @Override
      Scan adapt(Scan scan) {
        return withTangents(scan.guarded(), context);
      }

      @Override
      void collect(Batch batch) {
        IntStream rows = IntStream.rangeClosed(1, context.model().weightCount());
        context.workspace().setGradient(rows.mapToDouble(batch::meanTally).toArray());
      }
    };
  }

  /** The scan with no loss, whose tally has the loss's derivative along each weight. */
  private static Scan withTangents(Scan scan, EstimatorContext context) {
    Scan.Loss loss = requireNonNull(scan.loss());
    Node clock = input("clock", 1);
    Node learns = less(clock, constant(context.calibration().window().learning()));
    List<Carry> carries = new ArrayList<>(scan.forward());
    carries.add(new Carry(clock, Nodes.ZERO, add(clock, Nodes.ONE)));
    List<Node> each = new ArrayList<>(List.of(scan.tally()));
    List<Node> last = new ArrayList<>(List.of(scan.finalTally()));
    List<Carry> moving = moving(scan);
    for (Node parameter : context.model().parameterNodes()) {
      for (int element = 0; element < parameter.size(); element++) {
        Map<Node, Node> slopes = new HashMap<>();
        moving.forEach(
            carry -> slopes.put(carry.variable(), input("slope", carry.variable().size())));
        Tangents tangents = new Tangents(parameter, element, learns, slopes);
        for (Carry carry : moving) {
          Node slope = requireNonNull(slopes.get(carry.variable()));
          carries.add(new Carry(slope, Nodes.ZERO, tangents.of(carry.next())));
        }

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
}
