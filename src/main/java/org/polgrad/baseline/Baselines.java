package org.polgrad.baseline;

import java.util.List;
import org.polgrad.core.yaml.Registry;

/** The types of baseline that a config can name. */
public final class Baselines {
  public static final Registry<Baseline> TYPES =
      new Registry<>(
          List.of(
              ExactBaseline.TYPE,
              FormulaBaseline.TYPE,
              HindsightBaseline.TYPE,
              LookaheadBaseline.TYPE,
              PacBaseline.TYPE,
              RecordedBaseline.TYPE,
              RiccatiBaseline.TYPE,
              SavedPolicyBaseline.TYPE,
              TabularBaseline.TYPE,
              ValueBaseline.TYPE));

  private Baselines() {}
}
