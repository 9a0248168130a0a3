package org.polgrad.engine.simd;

import static org.polgrad.engine.simd.Lanes.WIDTH;

import java.util.List;
import org.polgrad.core.graph.Op;

/** Has the JIT compile the kernels that nearly every run needs, while its config is still read. */
public final class WarmUp {
  private static final List<Op> USUAL =
      List.of(
          Op.DETACH, Op.ADD, Op.MUL, Op.SUB, Op.MAX, Op.MIN, Op.IF, Op.DIV, Op.EQ, Op.NEG,
          Op.SHARE);

  private static final int ROWS = 4;

  /** Enough calls for the thresholds of scripts/jvm.options. */
  private static final int CALLS = 200;

  private WarmUp() {}

  /** Returns at once. With one core there is nothing to gain. */
  public static void start() {
    if (Processor.hasVectors() && Runtime.getRuntime().availableProcessors() > 1) {
      Thread thread = new Thread(WarmUp::run, "polgrad-warm-up");
      thread.setDaemon(true);
      thread.start();
    }
  }

  private static void run() {
    Lanes lanes = new FloatLanes();
    Lanes.Layer layer = lanes.layer(ROWS, ROWS);
    Lanes.OuterSum products = lanes.outerSum(ROWS, 2);
    int in = lanes.reserve(2 * ROWS * WIDTH);
    int out = in + ROWS * WIDTH;
    int[] places = new Slot(Slot.FIXED, 0, 2).places();
    Operands operands = Operands.of(places, places).get(0).in(new int[] {in});
    for (Op op : USUAL) {
      repeat(() -> lanes.map(op, operands));
    }
    repeat(() -> layer.apply(in, in, out, out));
    repeat(() -> products.add(in, 0, out, 0, 2));
  }

  private static void repeat(Runnable kernel) {
    for (int call = 0; call < CALLS; call++) {
      kernel.run();
    }
  }
}
