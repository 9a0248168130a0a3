package org.polgrad.engine.simd;

import java.util.BitSet;
import org.polgrad.core.graph.Node;

/**
 * One node to compute, with the place of each row of its result and its operands. A table that all
 * paths share has no places. A layer's operands are those of {@link FusedLayer#operands}.
 *
 * @param needed the rows of the result that anything reads; the others need not be computed
 * @param rectified whether a relu is fused onto a layer's result
 */
record Instruction(Node node, int[] out, int[][] args, BitSet needed, boolean rectified) {}
