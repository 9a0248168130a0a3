package org.polgrad.engine;

import static org.polgrad.core.graph.Nodes.input;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.polgrad.core.graph.Derivatives;
import org.polgrad.core.graph.Node;

/**
 * The backward pass of a scan, as another recurrence that runs back in time.
 *
 * @param seed the input that weighs each path's loss
 * @param carries the loss's own backward variables, then the adjoints of the forward ones
 */
public record Adjoint(Node seed, List<Carry> carries, List<Derivatives.Term> terms) {
  /** A scan with no loss has an empty one. */
  public static Adjoint of(Scan scan) {
    Node seed = input("seed", 1);
    Scan.Loss loss = scan.loss();
    if (loss == null) {
      return new Adjoint(seed, List.of(), List.of());
    }
    List<Carry> linked = linked(scan, loss);
    Set<Node> variables = linked.stream().map(Carry::variable).collect(Collectors.toSet());
    List<Node> outputs = new ArrayList<>(List.of(loss.each()));
    List<Node> seeds = new ArrayList<>(List.of(seed));
    for (Carry carry : linked) {
      outputs.add(carry.next());
      seeds.add(input("adjoint", carry.variable().size()));
    }
    Derivatives step = new Derivatives(outputs, seeds, variables);
    Derivatives last = new Derivatives(List.of(loss.last()), List.of(seed), variables);
    List<Carry> carries = new ArrayList<>(loss.backward());
    for (int i = 0; i < linked.size(); i++) {
      Node variable = linked.get(i).variable();
      carries.add(new Carry(seeds.get(i + 1), last.of(variable), step.of(variable)));
    }
    return new Adjoint(seed, carries, step.terms());
  }

  public Adjoint map(UnaryOperator<Node> rewriter) {
    return new Adjoint(
        seed,
        carries.stream().map(carry -> carry.map(rewriter)).toList(),
        terms.stream().map(term -> term.map(rewriter)).toList());
  }

  /** What the terms of the gradient multiply: each one's adjoint, then its operand. */
  public List<Node> factors() {
    return terms.stream().flatMap(term -> Stream.of(term.adjoint(), term.operand())).toList();
  }

  /** The variables through which a gradient flows from the loss back to a parameter. */
  private static List<Carry> linked(Scan scan, Scan.Loss loss) {
    Set<Node> moved = new HashSet<>();
    for (int before = -1; before < moved.size(); ) {
      before = moved.size();
      Set<Node> active = Derivatives.active(scan.stepRoots(), moved);
      scan.forward().stream()
          .filter(carry -> active.contains(carry.next()))
          .forEach(carry -> moved.add(carry.variable()));
    }
    Map<Node, Node> next =
        scan.forward().stream().collect(Collectors.toMap(Carry::variable, Carry::next));
    Set<Node> felt = new HashSet<>();
    Deque<Node> pending = new ArrayDeque<>(List.of(loss.each(), loss.last()));
    while (!pending.isEmpty()) {
      Node node = pending.pop();
      if (!felt.add(node)) {
        continue;
      }
      if (next.containsKey(node)) {
        pending.push(next.get(node));
      }
      for (int i = 0; i < node.args().size(); i++) {
        if (node.op().passesGradient(i)) {
          pending.push(node.arg(i));
        }
      }
    }
    return scan.forward().stream()
        .filter(carry -> moved.contains(carry.variable()) && felt.contains(carry.variable()))
        .toList();
  }
}
