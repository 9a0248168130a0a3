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
import org.polgrad.core.graph.Node;
import org.polgrad.model.constraint.Group;
import org.polgrad.model.constraint.Rounding;

/** Where decisions may lie: each one's box, and the groups that constraints tie together. */
public record FeasibleSet(
    List<Decision> decisions, List<Group> groups, List<Requirement> constraints) {
  /** The nearest feasible proposals, with their gradient. Scores of choices pass through. */
  public List<Node> projectSmoothly(List<Node> proposals) {
    return overlay(proposals, Decision::clip, Group::projectSmoothly);
  }

  /** The nearest feasible proposals, made whole where they must be. */
  public List<Node> settle(List<Node> proposals) {
    Node integer = integerMask();
    return overlay(
        proposals,
        (decision, proposal) -> decision.settle(decision.clip(proposal)),
        (group, point) -> {
          Node whole = pick(integer, group.variables());
          return whole.isAll(0) ? group.project(point) : Rounding.whole(group, point, whole);
        });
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
    if (groups.isEmpty()) {
      return results;
    }
    Node all = concat(proposals);
    int[] sources = new int[all.size()];
    Arrays.fill(sources, -1);
    List<Node> parts = new ArrayList<>();
    int count = 0;
    for (Group group : groups) {
      for (int variable : group.variables()) {
        sources[variable] = count++;
      }
      parts.add(together.apply(group, pick(all, group.variables())));
    }
    Node grouped = concat(parts);
    int at = 0;
    for (int i = 0; i < results.size(); i++) {
      int[] own = Arrays.copyOfRange(sources, at, at + proposals.get(i).size());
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

  /** Whether a constraint ties any element of the decision to another variable. */
  public boolean ties(Decision decision) {
    int from =
        decisions.stream()
            .takeWhile(each -> !each.equals(decision))
            .mapToInt(Decision::width)
            .sum();
    return groups.stream()
        .flatMapToInt(group -> Arrays.stream(group.variables()))
        .anyMatch(variable -> variable >= from && variable < from + decision.width());
  }

  Node integerMask() {
    return concat(
        decisions.stream()
            .map(decision -> fill(constant(decision.integer() ? 1 : 0), decision.width()))
            .toList());
  }
}
