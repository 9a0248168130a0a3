package org.polgrad.run;

import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.data.DecimalMark;
import org.polgrad.data.Header;
import org.polgrad.data.Table;
import org.polgrad.policy.Actor;
import org.polgrad.policy.FrozenPolicy;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Place;
import org.polgrad.support.Text;

/** Streams a table of states through a policy, and writes a CSV of decisions. */
public final class Acting {
  /** One element of one of the policy's inputs. */
  private record Cell(int input, int element) {}

  private Acting() {}

  /**
   * Draws choices at random if given a generator. Returns notes on the lines that were passed over.
   */
  public static List<String> run(
      FrozenPolicy policy,
      InputStream states,
      String name,
      @Nullable DecimalMark mark,
      @Nullable RandomGenerator sampler,
      Writer out)
      throws IOException {
    List<Cell> cells = new ArrayList<>();
    List<Header.Wanted> wanted = new ArrayList<>();
    for (int number = 0; number < policy.inputs().size(); number++) {
      FrozenPolicy.Input input = policy.inputs().get(number);
      for (int element :
          input.role() == FrozenPolicy.Role.NOISE
              ? new int[0]
              : policy.elementsRead(input).stream().toArray()) {
        cells.add(new Cell(number, element));
        wanted.add(new Header.Wanted(spellings(input, element), false, true, Place.of(name)));
      }
    }
    Actor actor = new Actor(policy);
    try (Table table = new Table(states, name, wanted, mark, "--decimal %s")) {
      out.write(
          policy.outputs().stream()
              .flatMap(output -> IntStream.range(0, output.node().size()).mapToObj(output::column))
              .collect(Collectors.joining(",", "", "\n")));
      while (table.next()) {
        for (int i = 0; i < cells.size(); i++) {
          double value = table.number(i);
          if (Double.isNaN(value)) {
            throw new BadInputException(
                table.place(i), "the value is missing", "The policy needs it; maybe fill it in.");
          }
          actor.input(cells.get(i).input())[cells.get(i).element()] = value;
        }
        actor.perturb(sampler);
        String refusal = actor.decide();
        if (refusal != null) {
          throw new BadInputException(
              new Place(name, table.line(), ""),
              "in this state, " + refusal,
              "Maybe the state is not one that the problem can be in.");
        }
        out.write(row(policy, actor));
      }
      return table.notes();
    }
  }

  /** The current row of data and a vector of one may also go by their bare names. */
  private static List<String> spellings(FrozenPolicy.Input input, int element) {
    boolean bare =
        input.role() == FrozenPolicy.Role.DATA
            ? input.first() + element == 0
            : input.node().size() == 1;
    return bare
        ? List.of(input.column(element), input.name(), input.name() + "[0]")
        : List.of(input.column(element));
  }

  private static String row(FrozenPolicy policy, Actor actor) {
    StringJoiner row = new StringJoiner(",", "", "\n");
    for (int i = 0; i < policy.outputs().size(); i++) {
      for (double value : actor.output(i)) {
        List<String> choices = policy.outputs().get(i).choices();
        row.add(choices.isEmpty() ? Text.exact(value) : choices.get((int) value));
      }
    }
    return row.toString();
  }
}
