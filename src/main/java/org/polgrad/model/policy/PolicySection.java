package org.polgrad.model.policy;

import static org.polgrad.core.yaml.Shape.Plain.EXPRESSION;
import static org.polgrad.core.yaml.Shape.Plain.NUMBER;
import static org.polgrad.core.yaml.Shape.Plain.NUMBERS;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;
import static org.polgrad.core.yaml.Shape.words;

import java.util.List;
import java.util.stream.Collectors;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.model.problem.Memory;

/** Reads the {@code policy} section, or the rule of a {@code formula} baseline. */
public final class PolicySection {

  public static final Shape.Key FEASIBILITY =
      key("feasibility", words(PolicySpec.Feasibility.class), "How a proposal is made feasible.");

  private static final List<Integer> DEFAULT_HIDDEN = List.of(32, 32);

  private static final int MOST_MEMORY = 1024;

  private PolicySection() {}

  public static Shape.Keys declaration() {
    return keys(
            key("type", Form.TYPES.names(), "The body of the policy; mlp by default."),
            key("hidden", NUMBERS, "The widths of the layers."),
            key("activation", words(Activation.class), "The function between layers."),
            key("features", EXPRESSION, "What the policy sees; by default the whole state."),
            key("temperature", NUMBER, "Divides the scores of choices."),
            FEASIBILITY)
        .and(Form.TYPES.keys());
  }

  public static PolicySpec read(Entry policy) {
    Registry.Type<Form> stated = policy.only(declaration()).optional("type", Form.TYPES::find);
    return read(
        policy, stated != null ? stated : policy.has("decisions") ? Formula.TYPE : Network.MLP);
  }

  public static PolicySpec read(Entry policy, Registry.Type<Form> type) {
    Form form = type.reader().apply(policy);
    for (String key : List.of("increasing", "decreasing", "memory")) {
      if (policy.has(key) && !type.keys().names().contains(key)) {
        throw policy
            .get(key)
            .error(
                "only a policy of type mlp or linear can "
                    + (key.equals("memory") ? "have a memory" : "be made monotone"),
                "Maybe remove the key.");
      }
    }
    return new PolicySpec(
        policy.place(),
        type,
        form,
        policy.or("hidden", PolicySection::widths, DEFAULT_HIDDEN),
        policy.choice("activation", Activation.RELU),
        policy.optional("features", Entry::expressions),
        policy.choice("feasibility", PolicySpec.Feasibility.AUTO),
        policy.or("temperature", Entry::positive, 1.0),
        Memory.of(policy.or("memory", size -> size.integer(0, MOST_MEMORY), 0)),
        policy.children().stream().map(Entry::name).filter(policy::has).collect(Collectors.toSet()),
        PolicySpec.DefaultFeatures.FULL,
        List.of(),
        false);
  }

  private static List<Integer> widths(Entry hidden) {
    return hidden.items().stream().map(width -> width.integer(1, 65_536)).toList();
  }
}
