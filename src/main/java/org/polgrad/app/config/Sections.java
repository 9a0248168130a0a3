package org.polgrad.app.config;

import static org.polgrad.core.yaml.Shape.Plain.EXPRESSION;
import static org.polgrad.core.yaml.Shape.Plain.FLAG;
import static org.polgrad.core.yaml.Shape.Plain.NUMBER;
import static org.polgrad.core.yaml.Shape.Plain.TEXT;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;
import static org.polgrad.core.yaml.Shape.words;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.polgrad.baseline.BaselineSpec;
import org.polgrad.core.lang.Syntax;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.core.yaml.Tree;
import org.polgrad.core.yaml.YamlWriter;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.model.policy.PolicySection;
import org.polgrad.simulate.paths.EvaluationSpec;

/** Reads the sections of a config, and gives their keys the defaults that need no problem. */
final class Sections {
  private static final Shape.Keys EVALUATION =
      keys(
          key("paths", NUMBER, "Test paths. By default there are enough for an interval of 0.2%."),
          key("periods", NUMBER, "The length of a test path on an infinite horizon."),
          key("warmup", NUMBER, "The periods that a long-run average leaves out."),
          key("confidence", NUMBER, "The level of the intervals; 0.95 by default."),
          key("interval", words(EvaluationSpec.Kind.class), "How the policy's interval is found."),
          key("range", EXPRESSION, "The least and the most cost of one period."),
          key("calls", NUMBER, "The budget of simulated periods for such an interval."),
          key("improvement", FLAG, "Whether to run the improvement test."),
          key(
              "sensitivity",
              FLAG,
              "Whether to find what one more unit of each constant is worth."));
  static final Shape.Keys KEYS =
      keys(
          key("problem", ProblemSection.KEYS, "The sequential decision problem."),
          key("policy", PolicySection.declaration(), "The form of the policy."),
          key("training", TrainingSpec.declaration(), "How the policy is trained."),
          key("evaluation", EVALUATION, "How the policy is tested."),
          key(
              "baselines",
              new Shape.Named(BaselineSpec.declaration()),
              "What the policy is compared with."),
          key("sweep", SweepSection.KEYS, "The settings and seeds that 'sweep' tries."),
          key("extends", TEXT, "The config that this one starts from."));

  private Sections() {}

  /**
   * Takes the config with its settings applied and without, whether they left the problem alone,
   * and what reading its tables turned up.
   */
  static Config config(Tree.Mapping tree, Tree.Mapping unset, boolean settled, List<String> notes) {
    Entry root = new Entry(tree, "", "").only(KEYS);
    if (root.has("extends")) {
      throw root.get("extends")
          .error("'extends' works only in a file", "Maybe write it in the config.");
    }
    Entry before = new Entry(unset, "", "");
    requireKnownConstants(root, before);
    long seed = root.get("training").or("seed", Entry::seed, 1L);
    return new Config(
        ProblemSection.read(root.require("problem", "..."), RecordedColumns.withheld(root)),
        PolicySection.read(root.get("policy")),
        TrainingSpec.read(root.get("training")),
        evaluation(root.get("evaluation")),
        root.get("baselines").children().stream().map(BaselineSpec::read).toList(),
        root.optional("sweep", sweep -> SweepSection.read(sweep, seed)),
        YamlWriter.write(tree),
        settled
            ? notes
            : Stream.concat(notes.stream(), staleValues(root, before).stream()).toList());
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
    List<String> warnings = new ArrayList<>();
    for (Entry baseline : root.get("baselines").children()) {
      if (baseline.has("value")
          && same(baseline, before.get("baselines").get(baseline.name()))
          && baseline.get("value").expression().syntax() instanceof Syntax.Literal) {
        String fix = "Maybe set it too, or remove it with --set " + baseline.path() + "=null.";
        warnings.add(
            baseline.place()
                + ": this value is typed in, and a setting has changed the problem. "
                + fix);
      }
    }
    return warnings;
  }

  private static boolean same(Entry a, Entry b) {
    return YamlWriter.flow(a.tree()).equals(YamlWriter.flow(b.tree()));
  }

  private static EvaluationSpec evaluation(Entry evaluation) {
    evaluation.only(EVALUATION);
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
        evaluation.choice("interval", EvaluationSpec.Kind.STUDENT),
        evaluation.optional("range", Entry::expression),
        evaluation.optional("calls", entry -> entry.integer(1, 2_000_000_000)),
        evaluation.or("improvement", Entry::flag, true),
        evaluation.or("sensitivity", Entry::flag, true));
  }
}
