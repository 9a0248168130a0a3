package org.polgrad.simulate.evaluate;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.extreme;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.where;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.polgrad.core.distribution.ParameterRule;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Influence;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.Runner;

/** Watches paths for a draw whose parameters are out of range, and whose value is then used. */
public final class DrawCheck {
  private final List<ParameterRule> rules = new ArrayList<>();

  /** For each rule: whether it has been broken, the first value that did it, and its t. */
  private final List<Carry> carries = new ArrayList<>();

  public DrawCheck(ClosedLoop loop) {
    Problem problem = loop.problem();
    Node outputs =
        concat(
            concat(problem.outputs()),
            concat(problem.states().stream().map(State::draw).filter(Objects::nonNull).toList()));
    problem
        .scope()
        .parameterRules()
        .forEach(
            (draw, own) -> {
              for (ParameterRule rule : own) {
                Node marks =
                    rule.broken().size() == draw.size() ? rule.broken() : sum(rule.broken());
                Node used = not(not(sum(Influence.on(outputs, draw, marks))));
                if (!used.isAll(0)) {
                  Node value =
                      extreme(
                          Op.MAX,
                          where(rule.broken(), rule.parameter(), constant(-Float.MAX_VALUE)));
                  Node first = input("first broken " + rules.size(), 3);
                  Node now = loop.whileAlive(loop.close(concat(used, value, problem.time())));
                  carries.add(new Carry(first, Nodes.ZERO, where(slice(first, 0, 1), first, now)));
                  rules.add(rule);
                }
              }
            });
  }

  public List<Carry> carries() {
    return carries;
  }

  /**
   * Refuses the problem if a path of the run broke a rule. A value that is no number has another
   * cause, and a rule that reads an excused input is passed over.
   */
  public void require(Runner runner, String subject, Set<Node> excused) {
    Batch batch = runner.batch;
    for (int i = 0; i < rules.size(); i++) {
      if (!Collections.disjoint(excused, Graphs.order(List.of(rules.get(i).broken())))) {
        continue;
      }
      int at = runner.scan.rowOf(carries.get(i).variable()) * batch.paths;
      for (int path = 0; path < batch.paths; path++) {
        double value = batch.carried[at + batch.paths + path];
        if (batch.carried[at + path] != 0 && !Double.isNaN(value)) {
          String when = Text.number(batch.carried[at + 2 * batch.paths + path]);
          throw rules.get(i).error(value, " at t = " + when + " under " + subject);
        }
      }
    }
  }
}
