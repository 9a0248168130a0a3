package org.polgrad.model.policy;

import java.util.List;
import org.polgrad.core.yaml.Registry;
import org.polgrad.model.problem.Problem;

/** A kind of policy, with its own keys read. */
public interface Form {
  /** The forms that a config can name as its policy's type. */
  Registry<Form> TYPES =
      new Registry<>(
          List.of(
              Network.MLP,
              Network.LINEAR,
              Formula.TYPE,
              LookupTable.TYPE,
              SharedNetwork.TYPE,
              CustomBlock.TYPE));

  /** Refuses a problem that it does not fit. */
  Body body(Problem problem, PolicySpec spec);
}
