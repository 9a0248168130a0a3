package org.polgrad;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.AtomicFile;
import org.polgrad.core.support.Place;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyInterpreter;

/**
 * A trained policy: raw states in, feasible decisions out. It is thread-safe, and needs only {@code
 * polgrad-runtime.jar}.
 */
public final class Policy {
  private static final int IDLE_INTERPRETERS = 256;
  final PolicyFile file;
  private final FrozenPolicy frozen;
  private final InputLayout layout;
  private final List<String> outputs;

  /** A pool and not a thread local, so that short-lived threads share their scratch space. */
  private final AtomicReferenceArray<@Nullable PolicyInterpreter> idle =
      new AtomicReferenceArray<>(IDLE_INTERPRETERS);

  Policy(PolicyFile file) {
    this.file = file;
    this.frozen = file.policy();
    this.layout = new InputLayout(frozen, file.conditions());
    this.outputs = frozen.outputColumns();
  }

  /** Loads a {@code policy.safetensors} file, or the one in a run's folder. */
  public static Policy load(Path path) throws IOException {
    Path source = PolicyFile.locate(path);
    try (InputStream in = Files.newInputStream(source)) {
      return new Policy(PolicyFile.read(in, source.toString()));
    }
  }

  /** Loads a policy from a stream, which stays open. */
  public static Policy load(InputStream in) throws IOException {
    return new Policy(
        PolicyFile.read(requireNonNull(in, "the stream is null"), "the policy's stream"));
  }

  /** Writes the policy's file. An existing one is replaced in one step. */
  public void save(Path path) throws IOException {
    AtomicFile.replace(path, file.encode());
  }

  /**
   * What each element of an input array stands for: {@code stock}, {@code pipeline[0]}, {@code t},
   * {@code price[-24]}.
   */
  public List<String> inputs() {
    return layout.columns();
  }

  /** What each element of an output array stands for. */
  public List<String> outputs() {
    return outputs;
  }

  /** The names of a decision's choices, by index; none if it is numeric. */
  public List<String> choices(String decision) {
    return frozen.outputs().get(frozen.outputNumber(decision)).choices();
  }

  /**
   * Decides by name. A value is a number, or for a vector an array or a list of numbers; single
   * elements may also go by the names of {@link #inputs}. Where items have names, a value may be a
   * map from each item's name to its number, with the parts of a name joined by commas. A constant
   * that has a range may be left out, as may what the policy does not read. Unknown names are
   * ignored. If only a season makes the policy read {@code t}, a missing {@code t} counts as 0 and
   * is logged once as a warning.
   *
   * @throws IllegalArgumentException if a value is missing, a constant with no range is changed, or
   *     the state leaves no feasible decision
   */
  public Decisions decide(Map<String, ?> state) {
    return new Decisions(frozen, decide(layout.arrange(state)));
  }

  /**
   * A sentence for each input that lies far outside the range that the policy met in training; none
   * if all is usual. It takes a state as {@link #decide(Map)} does.
   */
  public List<String> unusual(Map<String, ?> state) {
    return layout.unusual(layout.arrange(state));
  }

  /** The same for a state in the order of {@link #inputs}. */
  public List<String> unusual(double[] state) {
    return layout.unusual(state);
  }

  /** Decides by name, and draws each choice by its probability. */
  public Decisions sample(Map<String, ?> state, RandomGenerator random) {
    double[] decision = new double[outputs.size()];
    run(layout.arrange(state), decision, random);
    return new Decisions(frozen, decision);
  }

  /**
   * Decides for one state, in the order of {@link #inputs} and {@link #outputs}. A choice is its
   * index.
   */
  public double[] decide(double[] state) {
    double[] decision = new double[outputs.size()];
    run(state, decision, null);
    return decision;
  }

  /** The same into a given array, which allocates nothing. */
  public void decide(double[] state, double[] decision) {
    run(state, decision, null);
  }

  /** Decides for each row. */
  public double[][] decide(double[][] states) {
    double[][] decisions = new double[states.length][outputs.size()];
    for (int row = 0; row < states.length; row++) {
      run(states[row], decisions[row], null);
    }
    return decisions;
  }

  private void run(double[] given, double[] decision, @Nullable RandomGenerator random) {
    double[] state = layout.completed(given);
    layout.verify(state);
    if (decision.length != outputs.size()) {
      throw InputLayout.wrongLength("the decision", decision.length, outputs);
    }
    int slot = (int) Thread.currentThread().getId() & (IDLE_INTERPRETERS - 1);
    PolicyInterpreter interpreter = idle.getAndSet(slot, null);
    interpreter = interpreter == null ? new PolicyInterpreter(frozen) : interpreter;
    interpreter.read(state);
    interpreter.perturb(random);
    String refusal = interpreter.decide();
    if (refusal == null) {
      interpreter.write(decision);
    }
    idle.lazySet(slot, interpreter);
    if (refusal != null) {
      throw PolicyInterpreter.refused(Place.of("the policy"), refusal);
    }
  }
}
