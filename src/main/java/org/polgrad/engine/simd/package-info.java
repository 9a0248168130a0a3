/**
 * Internal. The fused CPU engine. It differentiates the graph symbolically and lowers both passes
 * to instructions. A tile of 32 paths runs the whole window forward and then backward, inside the
 * cache, with paths as vector lanes.
 *
 * <p>Picks and joins are read in place, unread rows are not computed, and a shared layer multiplies
 * its items' common inputs once. Weight gradients are added up in a fixed order in at most 32
 * groups, so one update uses at most 32 threads. Float64 runs the same instructions in plain loops.
 *
 * <p>A kernel must be a small method of its own. Otherwise the JIT boxes its vectors, and it runs
 * many times slower; SimdEngineTest fails on any allocation. The kernels build exp, log, tanh and
 * sin from arithmetic, since the Vector API's own change their last bits when compiled.
 */
package org.polgrad.engine.simd;
