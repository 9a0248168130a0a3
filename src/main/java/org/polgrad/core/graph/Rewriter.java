package org.polgrad.core.graph;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;

/** Copies graphs with some nodes replaced. What the graphs share, their copies share. */
public final class Rewriter implements UnaryOperator<Node> {
  private final Map<Node, Node> copies = new HashMap<>();
  private final BinaryOperator<Node> rule;

  /** The rule gets each original and its copy on rewritten arguments, and returns what to use. */
  public Rewriter(BinaryOperator<Node> rule) {
    this.rule = rule;
  }

  public static Rewriter replacing(Map<Node, Node> replacements) {
    Rewriter rewriter = new Rewriter((original, copy) -> copy);
    rewriter.copies.putAll(replacements);
    return rewriter;
  }

  /** Adds a replacement, for a node that no graph rewritten so far holds. */
  public void replace(Node original, Node replacement) {
    copies.put(original, replacement);
  }

  @Override
  public Node apply(Node root) {
    for (Node node : Graphs.order(List.of(root), copies::containsKey)) {
      List<Node> args = new ArrayList<>();
      for (Node arg : node.args()) {
        args.add(requireNonNull(copies.get(arg)));
      }
      copies.put(node, rule.apply(node, node.with(args)));
    }
    return requireNonNull(copies.get(root));
  }
}
