package org.polgrad.core.graph;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.log;
import static org.polgrad.core.graph.Nodes.map;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.square;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.sumBlocks;
import static org.polgrad.core.graph.Nodes.where;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reverse-mode differentiation, from graph to graph. The derivatives stand in one table here. */
public final class Derivatives {
  /**
   * Up to this factor or this size, padding with zeros is cheaper than the operations that avoid
   * it.
   */
  private static final int MOST_PADDING = 3;

  private static final int FEW_ELEMENTS = 1024;

  /** A term of a parameter's gradient, which an engine adds up over paths and periods. */
  public record Term(Form form, Node parameter, Node adjoint, Node operand) {
    public Term map(UnaryOperator<Node> rewrite) {
      return new Term(form, parameter, rewrite.apply(adjoint), rewrite.apply(operand));
    }

    /** The number of items whose outer products add up. */
    public int items() {
      return form == Form.OUTER ? Node.items(adjoint.size(), operand.size(), parameter.size()) : 1;
    }
  }

  /** How a term's adjoint and operand combine. */
  public enum Form {
    /** The adjoint itself. */
    PLAIN,
    /** The outer product of adjoint and operand. */
    OUTER,
    /** The adjoint, added at the indices in the operand. */
    INDEXED
  }

  private final Map<Node, Node> adjoints = new HashMap<>();
  private final List<Term> terms = new ArrayList<>();
  private final Set<Node> active;

  /**
   * Differentiates with respect to every parameter and the given inputs.
   *
   * @param seeds the adjoint of each output
   */
  public Derivatives(List<Node> outputs, List<Node> seeds, Set<Node> inputs) {
    active = active(outputs, inputs);
    for (int i = 0; i < outputs.size(); i++) {
      send(outputs.get(i), seeds.get(i));
    }
    List<Node> order = Graphs.order(outputs);
    Collections.reverse(order);
    for (Node node : order) {
      Node adjoint = adjoints.get(node);
      if (adjoint == null) {
        continue;
      }
      if (node.op() == Op.PARAM) {
        terms.add(new Term(Form.PLAIN, node, adjoint, adjoint));
      }
      for (int i = 0; i < node.args().size(); i++) {
        if (node.op().passesGradient(i) && active.contains(node.arg(i))) {
          propagate(node, i, adjoint);
        }
      }
    }
  }

  /** The nodes through which a gradient can reach a parameter or one of the inputs. */
  public static Set<Node> active(Collection<Node> roots, Set<Node> inputs) {
    Set<Node> active = new HashSet<>();
    for (Node node : Graphs.order(roots)) {
      if (node.op() == Op.PARAM || inputs.contains(node)) {
        active.add(node);
      }
      for (int i = 0; i < node.args().size(); i++) {
        if (node.op().passesGradient(i) && active.contains(node.arg(i))) {
          active.add(node);
        }
      }
    }
    return active;
  }

  /** The adjoint of an input; zeros when no gradient reaches it. */
  public Node of(Node input) {
    return adjoints.getOrDefault(input, zeros(input.size()));
  }

  public List<Term> terms() {
    return List.copyOf(terms);
  }

  private void propagate(Node node, int position, Node adjoint) {
    Node arg = node.arg(position);
    if (position == 0 && node.op() == Op.DENSE) {
      terms.add(new Term(Form.OUTER, arg, adjoint, node.arg(1)));
    } else if (node.op() == Op.GATHER && arg.op() == Op.PARAM) {
      terms.add(new Term(Form.INDEXED, arg, adjoint, node.arg(1)));
    } else {
      send(arg, rule(node, position, adjoint));
    }
  }

  private void send(Node target, Node adjoint) {
    if (active.contains(target)) {
      Node fitted = target.size() == 1 ? sum(adjoint) : fill(adjoint, target.size());
      adjoints.merge(target, fitted, Nodes::add);
    }
  }

  /** The adjoint of y's argument at a position, given y's own adjoint g. */
  static Node rule(Node y, int position, Node g) {
    Node x = y.arg(position);
    Node other = y.arg(position == 0 ? y.args().size() - 1 : 0);
    return switch (y.op()) {
      case LABEL, ADD -> g;
      case NEG -> neg(g);
      case SUB -> position == 0 ? g : neg(g);
      case MUL -> mul(g, other);
      case DIV -> position == 0 ? div(g, other) : neg(div(mul(g, y), x));
      case POW ->
          position == 0
              ? mul(g, mul(other, map(Op.POW, x, sub(other, Nodes.ONE))))
              : where(other, mul(g, mul(y, log(other))), Nodes.ZERO);
      case ABS -> sub(map(Op.SHARE, x, Nodes.ZERO, g), map(Op.SHARE, Nodes.ZERO, x, g));
      case SQRT -> div(mul(g, 0.5), y);
      case EXP -> mul(g, y);
      case LOG -> div(g, x);
      case SIN -> mul(g, map(Op.COS, x));
      case COS -> neg(mul(g, map(Op.SIN, x)));
      case TANH -> mul(g, sub(Nodes.ONE, square(y)));
      case SIGMOID -> mul(g, mul(y, sub(Nodes.ONE, y)));
      case SOFTPLUS -> mul(g, map(Op.SIGMOID, x));
      case RELU -> where(y, g, Nodes.ZERO);
      case MAX -> map(Op.SHARE, x, other, g);
      case MIN -> map(Op.SHARE, other, x, g);
      case IF -> position == 1 ? where(other, g, Nodes.ZERO) : where(other, Nodes.ZERO, g);
      case PICK -> unpick(g, y.indices(), x.size());
      case CONCAT ->
          slice(g, y.args().subList(0, position).stream().mapToInt(Node::size).sum(), x.size());
      case SUM -> y.size() == 1 ? g : pick(g, x.size(), i -> i % y.size());
      case DENSE ->
          position == 2
              ? sumBlocks(g, x.size())
              : Nodes.folded(Op.DENSE_BACK, x.size(), List.of(other, g), null);
      case GATHER -> Nodes.folded(Op.SCATTER, x.size(), List.of(g, other), null);
      default -> throw new IllegalArgumentException(y.op() + " has no derivative");
    };
  }

  /**
   * Adds up the parts of g that each element was picked for. Elements that were picked about
   * equally often are added together, so that the work follows the number of picks.
   */
  private static Node unpick(Node g, int[] indices, int size) {
    int[] uses = new int[size];
    Arrays.stream(indices).forEach(index -> uses[index]++);
    int[] elements = IntStream.range(0, size).toArray();
    long padded = (long) Arrays.stream(uses).max().orElse(0) * size;
    if (padded <= Math.max(FEW_ELEMENTS, (long) MOST_PADDING * Math.max(indices.length, size))) {
      return addPicks(g, indices, uses, elements);
    }
    Map<Integer, List<Integer>> alike =
        IntStream.range(0, size)
            .boxed()
            .collect(
                Collectors.groupingBy(
                    i -> Integer.highestOneBit(uses[i]), TreeMap::new, Collectors.toList()));
    List<Node> sums = new ArrayList<>();
    int[] places = new int[size];
    int at = 0;
    for (List<Integer> each : alike.values()) {
      sums.add(addPicks(g, indices, uses, each.stream().mapToInt(i -> i).toArray()));
      for (int element : each) {
        places[element] = at++;
      }
    }
    return pick(concat(sums), places);
  }

  /**
   * For some elements in rising order, lays g out in as many blocks as any was picked, padded with
   * zeros, and adds them.
   */
  private static Node addPicks(Node g, int[] indices, int[] uses, int[] elements) {
    int[] left = Arrays.stream(elements).map(element -> uses[element]).toArray();
    int picks = Arrays.stream(left).sum();
    int[] layout = new int[Arrays.stream(left).max().orElse(0) * elements.length];
    Arrays.fill(layout, indices.length);
    for (int i = 0; i < indices.length; i++) {
      int place = Arrays.binarySearch(elements, indices[i]);
      if (place >= 0) {
        layout[--left[place] * elements.length + place] = i;
      }
    }
    return sumBlocks(
        pick(layout.length == picks ? g : concat(g, Nodes.ZERO), layout), elements.length);
  }
}
