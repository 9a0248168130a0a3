package org.polgrad.app;

import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Csv;
import org.polgrad.core.support.Place;
import org.polgrad.model.data.DecimalMark;
import org.polgrad.model.data.Header;
import org.polgrad.model.data.Table;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyInterpreter;

/** Streams a table of states through a policy, and writes a CSV of decisions. */
public final class Acting {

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
    List<FrozenPolicy.Cell> cells = policy.cells();
    int[] read = IntStream.range(0, cells.size()).filter(i -> cells.get(i).read()).toArray();
    List<Header.Wanted> wanted =
        Arrays.stream(read)
            .mapToObj(i -> new Header.Wanted(cells.get(i).spellings(), false, true, Place.of(name)))
            .toList();
    PolicyInterpreter interpreter = new PolicyInterpreter(policy);
    double[] state = new double[cells.size()];
    double[] decision = new double[policy.outputColumns().size()];
    try (Table table = new Table(states, name, wanted, mark, "--decimal %s")) {
      out.write(Csv.line(policy.outputColumns()));
      while (table.next()) {
        for (int i = 0; i < read.length; i++) {
          state[read[i]] = table.required(i, "The policy needs it; maybe fill it in.");
        }
        interpreter.read(state);
        interpreter.perturb(sampler);
        String refusal = interpreter.decide();
        if (refusal != null) {
          throw PolicyInterpreter.refused(new Place(name, table.line(), ""), refusal);
        }
        interpreter.write(decision);
        List<String> row = new ArrayList<>();
        for (FrozenPolicy.Output output : policy.outputs()) {
          for (int i = 0; i < output.node().size(); i++) {
            row.add(output.text(decision[row.size()]));
          }
        }
        out.write(Csv.line(row));
      }
      return table.notes();
    }
  }
}
