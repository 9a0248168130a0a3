package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.concat;

import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Dependence;
import org.polgrad.core.graph.Node;

/**
 * Who sees what: the elements of the state that each decision may read. They are those of its
 * features and of its limits, and never a hidden one. Decisions that a constraint ties together are
 * made feasible together, so they share what they see.
 */
public final class Information {
  private final Problem problem;
  private final List<Dependence> permitted;

  /** Takes the policy's features if they are listed, and null if it reads all that it may. */
  public Information(Problem problem, @Nullable Node features) {
    this.problem = problem;
    Node usual = features != null ? features : concat(problem.visibleStates(), State::input);
    Function<Decision, Node> own =
        each ->
            concat(
                Objects.requireNonNullElse(each.sees(), usual),
                concat(problem.varyingConstants()),
                concat(each.size() == 0 ? List.of() : each.requirements(), Requirement::excess));
    FeasibleSet set = problem.feasible();
    List<Decision> tied = problem.decisions().stream().filter(set::ties).toList();
    Node shared = concat(concat(tied, own), concat(set.constraints(), Requirement::excess));
    permitted =
        problem.decisions().stream()
            .map(each -> new Dependence(tied.contains(each) ? shared : own.apply(each)))
            .toList();
  }

  /** The states that bear on the objective, and that some decision may not read in full. */
  public List<State> unseen() {
    Dependence all = new Dependence(concat(problem.statesThatMatter(), State::input));
    return beyond(permitted.size(), decision -> all);
  }

  /** Whether a solver that takes the whole state as known solves the policy's own problem. */
  public boolean isComplete() {
    return unseen().isEmpty();
  }

  /** The states that some decisions read, and may not. Takes a value for each, in their order. */
  public List<State> beyond(List<Node> decisions) {
    List<Dependence> reads = decisions.stream().map(Dependence::new).toList();
    return beyond(reads.size(), reads::get);
  }

  private List<State> beyond(int decisions, IntFunction<Dependence> reads) {
    return problem.states().stream()
        .filter(
            state ->
                IntStream.range(0, decisions)
                    .anyMatch(
                        i -> {
                          BitSet extra = reads.apply(i).on(state.input());
                          extra.andNot(
                              state.hidden() ? new BitSet() : permitted.get(i).on(state.input()));
                          return !extra.isEmpty();
                        }))
        .toList();
  }
}
