package org.polgrad.config;

import java.util.List;
import java.util.regex.Pattern;
import org.polgrad.evaluate.EvaluationSpec;
import org.polgrad.expr.Syntax;
import org.polgrad.policy.Activation;
import org.polgrad.policy.PolicySpec;
import org.polgrad.support.Text;

/** Reads the sections of a config, and gives their keys the defaults that need no problem. */
final class Sections {
  private static final List<Integer> DEFAULT_HIDDEN = List.of(32, 32, 32);

  private Sections() {}

  /** Takes the config with its settings applied, and without. */
  static Config config(Tree.Mapping tree, Tree.Mapping unset) {
    Entry root =
        new Entry(tree, "", "")
            .only("problem", "policy", "training", "evaluation", "baselines", "sweep", "extends");
    if (root.has("extends")) {
      throw root.get("extends")
          .error("'extends' works only in a file", "Maybe write it in the config.");
    }
    Entry before = new Entry(unset, "", "");
    requireKnownConstants(root, before);
    return new Config(
        ProblemSection.read(root.require("problem", "...")),
        policy(root.get("policy")),
        TrainingSection.read(root.get("training")),
        evaluation(root.get("evaluation")),
        root.get("baselines").children().stream().map(BaselineSection::read).toList(),
        root.optional(
            "sweep",
            sweep -> SweepSection.read(sweep, root.get("training").or("seed", Entry::seed, 1L))),
        YamlWriter.write(tree),
        staleValues(root, before));
  }

  /** A misspelt constant in a setting would otherwise change nothing, silently. */
  private static void requireKnownConstants(Entry root, Entry before) {
    List<String> known =
        before.get("problem").get("constants").children().stream().map(Entry::name).toList();
    for (Entry constant : root.get("problem").get("constants").children()) {
      if (known.contains(constant.name())) {
        continue;
      }
      if (Pattern.compile("\\b" + Pattern.quote(constant.name()) + "\\b")
              .matcher(YamlWriter.flow(root.tree()))
              .results()
              .count()
          < 2) {
        throw constant.error(
            "the problem has no constant '" + constant.name() + "'",
            Text.suggest(constant.name(), known));
      }
    }
  }

  /** A typed-in value belongs to the problem that it was typed in for. */
  private static List<String> staleValues(Entry root, Entry before) {
    if (same(root.get("problem"), before.get("problem"))) {
      return List.of();
    }
    return root.get("baselines").children().stream()
        .filter(
            baseline ->
                baseline.has("value")
                    && same(baseline, before.get("baselines").get(baseline.name()))
                    && baseline.get("value").expression().syntax() instanceof Syntax.Literal)
        .map(
            baseline ->
                baseline.place()
                    + ": this value is typed in, and a setting has changed the problem. Maybe set"
                    + " it too, or remove it with --set "
                    + baseline.path()
                    + "=null.")
        .toList();
  }

  private static boolean same(Entry a, Entry b) {
    return YamlWriter.flow(a.tree()).equals(YamlWriter.flow(b.tree()));
  }

  private static PolicySpec policy(Entry policy) {
    policy.only(
        "type",
        "hidden",
        "activation",
        "features",
        "increasing",
        "decreasing",
        "feasibility",
        "temperature",
        "items",
        "block",
        "parameters",
        "decisions");
    PolicySpec.Type type =
        policy.or(
            "type",
            entry -> entry.choice(PolicySpec.Type.class),
            policy.has("decisions") ? PolicySpec.Type.FORMULA : PolicySpec.Type.MLP);
    return policy(policy, type);
  }

  static PolicySpec policy(Entry policy, PolicySpec.Type type) {
    if (type == PolicySpec.Type.FORMULA) {
      policy.require("decisions", "{order: max(level - stock, 0)}");
    }
    for (String key : List.of("increasing", "decreasing")) {
      if (policy.has(key) && type != PolicySpec.Type.MLP && type != PolicySpec.Type.LINEAR) {
        throw policy
            .get(key)
            .error(
                "only a policy of type mlp or linear can be made monotone",
                "Maybe remove the key.");
      }
    }
    return new PolicySpec(
        policy.place(),
        type,
        policy.or("hidden", Sections::widths, DEFAULT_HIDDEN),
        policy.or("activation", entry -> entry.choice(Activation.class), Activation.RELU),
        policy.optional("features", Entry::expressions),
        policy.get("increasing").expressions(),
        policy.get("decreasing").expressions(),
        policy.or(
            "feasibility",
            entry -> entry.choice(PolicySpec.Feasibility.class),
            PolicySpec.Feasibility.AUTO),
        policy.or("temperature", Entry::positive, 1.0),
        policy.optional("items", Entry::expression),
        type == PolicySpec.Type.BLOCK ? policy.require("block", "its-name").text() : "",
        policy.get("parameters").children().stream().map(Sections::parameter).toList(),
        policy.get("decisions").definitions());
  }

  private static List<Integer> widths(Entry hidden) {
    return hidden.items().stream().map(width -> width.integer(1, 65_536)).toList();
  }

  private static PolicySpec.ParameterSpec parameter(Entry parameter) {
    if (!parameter.isMapping()) {
      return new PolicySpec.ParameterSpec(
          parameter.name(), parameter.place(), parameter.expression(), null, null);
    }
    parameter.only("initial", "min", "max");
    return new PolicySpec.ParameterSpec(
        parameter.name(),
        parameter.place(),
        parameter.require("initial", "0").expression(),
        parameter.optional("min", Entry::expression),
        parameter.optional("max", Entry::expression));
  }

  private static EvaluationSpec evaluation(Entry evaluation) {
    evaluation.only("paths", "periods", "warmup", "confidence", "interval", "range", "calls");
    double confidence = evaluation.or("confidence", Entry::number, 0.95);
    if (confidence <= 0 || confidence >= 1) {
      throw evaluation
          .get("confidence")
          .error(
              "the confidence is " + Text.number(confidence),
              "It must lie between 0 and 1, such as 0.95.");
    }
    return new EvaluationSpec(
        evaluation.place(),
        evaluation.optional("paths", entry -> entry.integer(1, 100_000_000)),
        evaluation.optional("periods", entry -> entry.integer(1, 10_000_000)),
        evaluation.optional("warmup", entry -> entry.integer(0, 5_000_000)),
        confidence,
        evaluation.or(
            "interval",
            entry -> entry.choice(EvaluationSpec.Kind.class),
            EvaluationSpec.Kind.STUDENT),
        evaluation.optional("range", Entry::expression),
        evaluation.optional("calls", entry -> entry.integer(1, 2_000_000_000)));
  }
}
