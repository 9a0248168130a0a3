package org.polgrad.baseline;

import static org.polgrad.core.yaml.Shape.Plain.FLAG;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import com.google.gson.JsonObject;
import java.util.Optional;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.core.yaml.Tree;
import org.polgrad.engine.Engines;
import org.polgrad.learn.loop.Listener;
import org.polgrad.learn.loop.Setup;
import org.polgrad.learn.loop.Start;
import org.polgrad.learn.propose.Proposer;
import org.polgrad.learn.search.PolicySearch;
import org.polgrad.model.constraint.Solver;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Formula;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.PolicySection;
import org.polgrad.model.policy.PolicySpec;

/** A rule that the user wrote. Unless told not to, default training tunes its parameters. */
record FormulaBaseline(PolicySpec rule, boolean tune) implements Baseline {
  static final Registry.Type<Baseline> TYPE =
      new Registry.Type<>(
          "formula",
          FormulaBaseline::new,
          Formula.TYPE
              .keys()
              .and(
                  keys(
                      PolicySection.FEASIBILITY,
                      key("tune", FLAG, "Whether the parameters are tuned first."))));

  private FormulaBaseline(Entry entry) {
    this(PolicySection.read(entry, Formula.TYPE), entry.or("tune", Entry::flag, true));
  }

  @Override
  public Solver prepare(Context context) {
    PolicyModel model = new PolicyModel(context.problem(), rule);
    context.reads().accept(model.untrained());
    boolean tuned = tune && model.weightCount() > 0;
    return (engine, setup) -> {
      FrozenPolicy policy =
          Freezer.freeze(model, model.unitScaling(), model.body().initialWeights(0));
      if (tuned) {
        Setup own =
            new Setup(
                context.training(),
                new Engines(engine, engine),
                setup.get().scales(),
                setup.get().budget().forBaseline());
        policy =
            new PolicySearch(model.problem(), rule, own, Start.FRESH, Proposer.ALL, Listener.NONE)
                .run()
                .trained()
                .policy();
      }
      return new Tuned(policy, Freezer.thaw(policy, model.problem()), tuned ? "tuned" : "");
    };
  }

  @Override
  public boolean isRule() {
    return true;
  }

  @Override
  public Tree reuse(Tree.Mapping stated, JsonObject answer) {
    return Baseline.withTunedParameters(stated, answer);
  }

  private record Tuned(FrozenPolicy frozen, Controller policy, String note) implements Solved {
    @Override
    public Optional<Controller> controller() {
      return Optional.of(policy);
    }

    @Override
    public Optional<Score> score(Scoring test) {
      return test.paired(test.simulate(policy), frozen.weights(), note);
    }

    @Override
    public boolean seeksOnlyTheMean() {
      return false;
    }

    @Override
    public Optional<FrozenPolicy> rule() {
      return Optional.of(frozen);
    }
  }
}
