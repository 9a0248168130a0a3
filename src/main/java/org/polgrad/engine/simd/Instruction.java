package org.polgrad.engine.simd;

import org.polgrad.core.graph.Node;

/**
 * One node to compute, with its operands' places. A table that all paths share has no place.
 *
 * @param rectified whether a relu is fused onto a dense layer's result
 */
record Instruction(Node node, Slot out, Slot[] args, boolean rectified) {}
