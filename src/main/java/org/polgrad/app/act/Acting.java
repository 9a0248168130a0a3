package org.polgrad.app.act;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Csv;
import org.polgrad.core.support.Place;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyInterpreter;

/** Streams today's states through a policy, and writes a CSV of decisions. */
public final class Acting {
  private Acting() {}

  /** Draws choices at random if given a generator. */
  public static void run(Today today, States states, @Nullable RandomGenerator sampler, Writer out)
      throws IOException {
    answer(today, states, sampler, cells -> out.write(Csv.line(cells)));
  }

  interface Lines {
    void add(List<String> cells) throws IOException;
  }

  /** Gives the header, and then each row as soon as it is decided. */
  static void answer(Today today, States states, @Nullable RandomGenerator sampler, Lines out)
      throws IOException {
    FrozenPolicy policy = today.file.policy();
    PolicyInterpreter interpreter = new PolicyInterpreter(policy);
    try (StateLayout layout = states.open(today, today::isInTable)) {
      out.add(layout.header());
      for (Situation each = layout.next(); each != null; each = layout.next()) {
        interpreter.perturb(sampler);
        double[] decision = decide(interpreter, policy, today.complete(each), each.place());
        for (List<String> row : layout.answer(texts(policy, decision))) {
          out.add(row);
        }
      }
      today.note(layout.notes());
    }
  }

  static double[] decide(
      PolicyInterpreter interpreter, FrozenPolicy policy, double[] state, Place place) {
    interpreter.read(state);
    String refusal = interpreter.decide();
    if (refusal != null) {
      throw PolicyInterpreter.refused(place, refusal);
    }
    double[] decision =
        new double[policy.outputs().stream().mapToInt(each -> each.node().size()).sum()];
    interpreter.write(decision);
    return decision;
  }

  private static List<String> texts(FrozenPolicy policy, double[] decision) {
    List<String> texts = new ArrayList<>();
    for (FrozenPolicy.Output output : policy.outputs()) {
      for (int i = 0; i < output.node().size(); i++) {
        texts.add(output.text(decision[texts.size()]));
      }
    }
    return texts;
  }
}
