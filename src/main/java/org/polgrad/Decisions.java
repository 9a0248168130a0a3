package org.polgrad;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.Place;
import org.polgrad.model.policy.FrozenPolicy;

/** What a policy decided in one state, by the names of the config. */
public final class Decisions {
  private final FrozenPolicy policy;
  private final double[] values;

  Decisions(FrozenPolicy policy, double[] values) {
    this.policy = policy;
    this.values = values;
  }

  /** A decision of one element. A choice is its index. */
  public double number(String decision) {
    double[] all = numbers(decision);
    requireSingle(decision, all.length, "numbers");
    return all[0];
  }

  /** All elements of a decision. */
  public double[] numbers(String decision) {
    int number = policy.outputNumber(decision);
    int from = 0;
    for (int i = 0; i < number; i++) {
      from += policy.outputs().get(i).node().size();
    }
    return Arrays.copyOfRange(values, from, from + policy.outputs().get(number).node().size());
  }

  /**
   * The elements of a decision by the names of their items, with the parts of a name joined by
   * commas. Elements with no name go by their positions. A choice is its index.
   */
  public Map<String, Double> byItem(String decision) {
    Value shape = policy.outputs().get(policy.outputNumber(decision)).value();
    Map<String, Double> named = new LinkedHashMap<>();
    for (double number : numbers(decision)) {
      named.put(shape.label(named.size()), number);
    }
    return Collections.unmodifiableMap(named);
  }

  /** The name of the choice that a categorical decision took. */
  public String choice(String decision) {
    List<String> all = choices(decision);
    requireSingle(decision, all.size(), "choices");
    return all.get(0);
  }

  /** The names of the choices that the heads of a categorical decision took. */
  public List<String> choices(String decision) {
    List<String> names = policy.outputs().get(policy.outputNumber(decision)).choices();
    if (names.isEmpty()) {
      throw Place.of("the policy").error("'" + decision + "' is numeric", "Maybe use number().");
    }
    return Arrays.stream(numbers(decision)).mapToObj(index -> names.get((int) index)).toList();
  }

  private static void requireSingle(String decision, int size, String method) {
    if (size != 1) {
      throw Place.of("the policy")
          .error("'" + decision + "' has " + size + " elements", "Maybe use " + method + "().");
    }
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(", ", "{", "}");
    int at = 0;
    for (FrozenPolicy.Output output : policy.outputs()) {
      for (int i = 0; i < output.node().size(); i++) {
        text.add(output.column(i) + "=" + output.text(values[at++]));
      }
    }
    return text.toString();
  }
}
