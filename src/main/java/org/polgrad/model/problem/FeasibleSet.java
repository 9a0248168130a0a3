package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.pick;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.core.graph.Node;
import org.polgrad.model.constraint.Ball;
import org.polgrad.model.constraint.Group;
import org.polgrad.model.constraint.Rounding;

/**
 * Where decisions may lie: each one's box, the groups that rows tie together, and balls.
 *
 * @param limits the bounds and the constraints as the user stated them
 */
public record FeasibleSet(
    List<Decision> decisions,
    List<Group> groups,
    List<Ball> balls,
    List<Requirement> constraints,
    List<Limit> limits) {
  /** A polyhedron with so many coefficients takes about as long as a network. */
  private static final int TERMS_PER_PERIOD = 12;

  private static final int MOST_EXPENSE = 64;

  /** The same set, with layers that give the nearest point in it. */
  public FeasibleSet nearest() {
    return new FeasibleSet(
        decisions, groups.stream().map(Group::nearest).toList(), balls, constraints, limits);
  }

  /**
   * Feasible proposals near the given ones, with their gradient. Scores of choices pass through.
   */
  public List<Node> projectSmoothly(List<Node> proposals) {
    return inBalls(overlay(proposals, Decision::clip, Group::projectSmoothly));
  }

  /** The same, made whole where they must be. */
  public List<Node> settle(List<Node> proposals) {
    Node integer = integerMask();
    return inBalls(
        overlay(
            proposals,
            (decision, proposal) -> decision.settle(decision.clip(proposal)),
            (group, point) -> {
              Node whole = pick(integer, group.variables());
              return whole.isAll(0) ? group.project(point) : Rounding.whole(group, point, whole);
            }));
  }

  private List<Node> inBalls(List<Node> boxed) {
    Node all = concat(boxed);
    return replaced(
        boxed,
        balls.stream().map(Ball::variables).toList(),
        balls.stream().map(ball -> ball.project(pick(all, ball.variables()))).toList());
  }

  /**
   * Maps each decision by one rule, and then each group's elements, from the proposals, by another.
   */
  public List<Node> overlay(
      List<Node> proposals,
      BiFunction<Decision, Node, Node> alone,
      BiFunction<Group, Node, Node> together) {
    List<Node> results =
        IntStream.range(0, proposals.size())
            .mapToObj(i -> alone.apply(decisions.get(i), proposals.get(i)))
            .collect(Collectors.toList());
    Node all = concat(proposals);
    return replaced(
        results,
        groups.stream().map(Group::variables).toList(),
        groups.stream().map(group -> together.apply(group, pick(all, group.variables()))).toList());
  }

  /** The decisions, with the elements at some positions of the whole vector replaced. */
  private static List<Node> replaced(List<Node> decided, List<int[]> positions, List<Node> parts) {
    List<Node> results = new ArrayList<>(decided);
    if (parts.isEmpty()) {
      return results;
    }
    int[] sources = new int[decided.stream().mapToInt(Node::size).sum()];
    Arrays.fill(sources, -1);
    int count = 0;
    for (int variable : positions.stream().flatMapToInt(Arrays::stream).toArray()) {
      sources[variable] = count++;
    }
    Node grouped = concat(parts);
    int at = 0;
    for (int i = 0; i < results.size(); i++) {
      int[] own = Arrays.copyOfRange(sources, at, at + decided.get(i).size());
      at += own.length;
      if (Arrays.stream(own).allMatch(source -> source >= 0)) {
        results.set(i, pick(grouped, own));
      } else if (Arrays.stream(own).anyMatch(source -> source >= 0)) {
        results.set(
            i,
            pick(
                concat(grouped, results.get(i)),
                own.length,
                j -> own[j] >= 0 ? own[j] : grouped.size() + j));
      }
    }
    return results;
  }

  /**
   * About how many times dearer than a plain period its general polyhedra make one. Probes and
   * tests take as many times fewer.
   */
  public int expense() {
    int terms =
        groups.stream()
            .filter(group -> group.nearest().kind() == Group.Kind.POLYHEDRON)
            .mapToInt(group -> group.size() * group.rows().size())
            .sum();
    return Math.min(MOST_EXPENSE, 1 + terms / TERMS_PER_PERIOD);
  }

  /** Whether a constraint ties any element of the decision to another variable. */
  public boolean ties(Decision decision) {
    int from =
        decisions.stream()
            .takeWhile(each -> !each.equals(decision))
            .mapToInt(Decision::width)
            .sum();
    return tiedVariables()
        .anyMatch(variable -> variable >= from && variable < from + decision.width());
  }

  /** The positions of all elements that a row or a ball holds. */
  public IntStream tiedVariables() {
    return Stream.concat(groups.stream().map(Group::variables), balls.stream().map(Ball::variables))
        .flatMapToInt(Arrays::stream);
  }

  Node integerMask() {
    return integerMask(decisions);
  }

  static Node integerMask(List<Decision> decisions) {
    return concat(
        decisions, decision -> fill(constant(decision.integer() ? 1 : 0), decision.width()));
  }
}
