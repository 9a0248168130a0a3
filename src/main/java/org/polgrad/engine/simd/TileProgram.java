package org.polgrad.engine.simd;

import static org.polgrad.core.graph.Nodes.detach;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Derivatives;
import org.polgrad.core.graph.DistinctNodes;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.engine.Adjoint;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Simplifications;

/** A scan and its backward pass, lowered to instructions on a tile's memory. Immutable. */
final class TileProgram {
  /** From so many items on, one period's outer products are enough to fill a kernel's loop. */
  private static final int MANY_ITEMS = 4;

  /** Instructions, and the places of the variables that they leave to a neighbouring period. */
  record Section(Instruction[] code, int[] results) {}

  /** A term of the gradient. A plain one adds up in rows of its own. */
  record Term(
      Derivatives.Form form, Node parameter, int[] adjoint, int[] operand, int[] sum, int items) {
    boolean isRinged() {
      return TileProgram.isRinged(form, items);
    }
  }

  final Section start;
  final Section step;
  final Section end;
  final Section back;
  final Term[] terms;
  final int[] tally;
  final int[] finalTally;
  final int seed;
  final int zero;
  final int @Nullable [] running;
  final boolean differentiates;
  final Map<Node, CommonInputs.Part> parts;

  /** The forward variables, which open each frame in the order of the carried rows. */
  final int carriedRows;

  private final Allocator allocator;
  private final DistinctNodes distinct = new DistinctNodes(node -> {});

  TileProgram(Scan stated) {
    CommonInputs common = new CommonInputs();
    Scan split = stated.map(new Rewriter(common));
    Rewriter simpler = new Rewriter(this::simplified);
    Scan scan = split.map(simpler);
    Adjoint adjoint = inBlocks(Adjoint.of(split).map(simpler));
    List<Carry> backward = adjoint.carries();
    List<Node> termRoots = adjoint.factors();
    List<Node> starts = each(scan.forward(), Carry::start);
    List<Node> seeds = each(backward, Carry::start);
    List<Node> earlier = each(backward, Carry::next);
    allocator =
        new Allocator(
            new Demand(
                Stream.of(
                        starts,
                        scan.stepRoots(),
                        List.of(scan.finalTally()),
                        seeds,
                        termRoots,
                        earlier)
                    .flatMap(List::stream)
                    .toList()));
    parts = common.parts;
    differentiates = scan.loss() != null;
    carriedRows = scan.carriedRows();
    zero = allocator.placeOf(0);
    seed = allocator.reserve(Slot.FIXED, 1).places()[0];
    Map<Node, int[]> variables = new HashMap<>(Map.of(adjoint.seed(), new int[] {seed}));
    reserve(scan.forward(), Slot.FRAME, variables);
    reserve(backward, Slot.RING, variables);
    running = scan.running() == null ? null : variables.get(scan.running());

    start = section(List.of(), starts, new HashMap<>(variables), Set.of(), Slot.FRAME);
    Map<Node, int[]> atEnd = new HashMap<>(variables);

    end = section(List.of(scan.finalTally()), seeds, atEnd, Set.of(), Slot.FRAME);
    finalTally = allocator.locate(scan.finalTally(), atEnd);

    Set<Node> taped =
        taped(scan.stepRoots(), Stream.concat(termRoots.stream(), earlier.stream()).toList());
    Map<Node, int[]> inStep = new HashMap<>(variables);
    List<Node> later = each(scan.forward(), Carry::next);
    step = section(List.of(scan.tally()), later, inStep, taped, Slot.FRAME);
    tally = allocator.locate(scan.tally(), inStep);

    Map<Node, int[]> inBack = new HashMap<>(inStep);
    inBack.keySet().removeIf(node -> !taped.contains(node) && !variables.containsKey(node));
    back = section(termRoots, earlier, inBack, ringed(adjoint.terms()), Slot.RING);
    terms = adjoint.terms().stream().map(term -> locate(term, inBack)).toArray(Term[]::new);
  }

  private static boolean isRinged(Derivatives.Form form, int items) {
    return form == Derivatives.Form.OUTER && items < MANY_ITEMS;
  }

  private static Set<Node> ringed(List<Derivatives.Term> terms) {
    return terms.stream()
        .filter(term -> isRinged(term.form(), term.items()))
        .flatMap(term -> Stream.of(term.adjoint(), term.operand()))
        .map(Views::whole)
        .collect(Collectors.toSet());
  }

  private Node simplified(Node original, Node copy) {
    Node node = distinct.of(Simplifications.of(original, copy));
    if (!FusedLayer.isProduct(node)) {
      return node;
    }
    List<Node> args = new ArrayList<>(node.args());
    args.set(1, block(args.get(1)));
    return distinct.of(node.with(args));
  }

  /** The value in consecutive rows. No other node is detached any more, so that is the copy. */
  private Node block(Node value) {
    return Views.liesInBlocks(value, value.size()) ? value : distinct.of(detach(value));
  }

  private Adjoint inBlocks(Adjoint adjoint) {
    return new Adjoint(
        adjoint.seed(),
        adjoint.carries(),
        adjoint.terms().stream()
            .map(term -> term.form() == Derivatives.Form.OUTER ? term.map(this::block) : term)
            .toList());
  }

  private Term locate(Derivatives.Term term, Map<Node, int[]> places) {
    int[] adjoint = allocator.locateBlock(term.adjoint(), places);
    int[] operand = allocator.locateBlock(term.operand(), places);
    boolean plain = term.form() == Derivatives.Form.PLAIN;
    int[] sum = allocator.reserve(Slot.FIXED, plain ? term.parameter().size() : 0).places();
    return new Term(term.form(), term.parameter(), adjoint, operand, sum, term.items());
  }

  int rows(int region) {
    return allocator.rows(region);
  }

  Map<Node, int[]> shared() {
    return allocator.shared();
  }

  Map<Double, Integer> numbers() {
    return allocator.numbers();
  }

  /** The forward nodes that the backward pass reads, itself or through a view. */
  private static Set<Node> taped(List<Node> stepRoots, List<Node> backRoots) {
    Set<Node> forward = new HashSet<>(Graphs.order(stepRoots));
    Predicate<Node> isComputed = node -> forward.contains(node) && !Views.isView(node);
    Set<Node> read = new HashSet<>(backRoots);
    Graphs.order(backRoots, isComputed).forEach(node -> read.addAll(node.args()));
    read.removeIf(isComputed.negate());
    return read;
  }

  private void reserve(List<Carry> carries, int region, Map<Node, int[]> places) {
    for (Carry carry : carries) {
      places.put(carry.variable(), allocator.reserve(region, carry.variable().size()).places());
    }
  }

  private Section section(
      List<Node> others, List<Node> results, Map<Node, int[]> places, Set<Node> kept, int region) {
    List<Node> roots = Stream.concat(others.stream(), results.stream()).toList();
    return new Section(
        allocator.lower(roots, places, kept, region),
        results.stream()
            .flatMapToInt(result -> Arrays.stream(allocator.locate(result, places)))
            .toArray());
  }

  private static List<Node> each(List<Carry> carries, Function<Carry, Node> part) {
    return carries.stream().map(part).toList();
  }
}
