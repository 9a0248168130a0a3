package org.polgrad.engine.simd;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Op;

/** Instructions that are bound to one tile's lanes. */
final class Steps {
  /** An elementwise one has no code of its own, which saves an indirect call. */
  private record Step(Op op, @Nullable Operands operands, @Nullable Runnable special) {}

  private final Lanes lanes;
  private final Cursor cursor;
  private final List<Step> steps = new ArrayList<>();

  Steps(Lanes lanes, Cursor cursor) {
    this.lanes = lanes;
    this.cursor = cursor;
  }

  Steps add(Op op, int[] out, int[]... args) {
    Operands.of(out, args).forEach(part -> steps.add(new Step(op, part, null)));
    return this;
  }

  void add(Runnable special) {
    steps.add(new Step(Op.CALL, null, special));
  }

  void run() {
    for (int i = 0; i < steps.size(); i++) {
      Step step = steps.get(i);
      Operands operands = step.operands();
      if (operands != null) {
        lanes.map(step.op(), operands.in(cursor.bases));
      } else {
        requireNonNull(step.special()).run();
      }
    }
  }
}
