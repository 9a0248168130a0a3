package org.polgrad.baseline;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.yaml.Shape.Plain.FLAG;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import java.util.function.Function;
import java.util.function.Supplier;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.core.yaml.Shape;

/**
 * One entry of a config's baselines.
 *
 * @param optional whether it is left out with a warning where it cannot be had
 */
public record BaselineSpec(String name, boolean optional, Baseline baseline) {
  public static Shape.Typed declaration() {
    return new Shape.Typed(
        keys(
            key("type", Baselines.TYPES.names(), "The kind of baseline."),
            key(
                "optional",
                FLAG,
                "Whether to leave it out, with a warning, where it cannot be had.")),
        Baselines.TYPES);
  }

  public static BaselineSpec read(Entry entry) {
    Shape.Keys common = declaration().common();
    entry.only(common.and(Baselines.TYPES.keys()));
    Registry.Type<Baseline> type =
        requireNonNull(Baselines.TYPES.find(entry.require("type", "formula")));
    Baseline baseline = type.reader().apply(entry.only(common.and(type.keys())));
    return new BaselineSpec(entry.name(), entry.or("optional", Entry::flag, false), baseline);
  }

  public Baseline.Solver prepare(Baseline.Context context) {
    Baseline.Solver solver =
        orLeftOut(() -> baseline.prepare(context), left -> (engine, setup) -> left);
    return (engine, setup) -> orLeftOut(() -> solver.solve(engine, setup), left -> left);
  }

  public boolean fits(Baseline.Context context) {
    try {
      baseline.prepare(context);
      return true;
    } catch (BadInputException unfit) {
      return false;
    }
  }

  private <T> T orLeftOut(Supplier<T> work, Function<Baseline.Solved, T> instead) {
    try {
      return work.get();
    } catch (BadInputException refusal) {
      if (!optional) {
        throw refusal;
      }
      return instead.apply(test -> test.leftOut(String.valueOf(refusal.getMessage())));
    }
  }
}
