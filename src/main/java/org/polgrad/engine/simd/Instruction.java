package org.polgrad.engine.simd;

import org.polgrad.core.graph.Node;

/**
 * One node to compute, with the place of each row of its result and its operands. A table that all
 * paths share has no places. A layer's operands are those of {@link FusedLayer#operands}.
 *
 * @param rectified whether a relu is fused onto a layer's result
 */
record Instruction(Node node, int[] out, int[][] args, boolean rectified) {}
