/**
 * Internal. The DJL engine: whole batches as tensors on a CPU or a GPU. On a GPU the number of
 * tensor operations decides the speed, so OperationsTest holds it low. The backward pass is the
 * fused engine's symbolic one. Only code on DJL arrays and tables of weights go through libtorch's
 * autograd.
 *
 * <p>{@link org.polgrad.engine.djl.Stages} runs only the recurrence period by period. Noise is
 * drawn ahead on all cores, and an update makes two uploads and one download. On a CPU, blocks of
 * paths run on separate threads.
 *
 * <p>It works around these faults of DJL 0.36:
 *
 * <ul>
 *   <li>A Java number or array in an operation is freed before the backward pass. Tensors makes
 *       owned copies, and ArchitectureTest bans the overloads that take a Number.
 *   <li>duplicate and toType cut the gradient. A graph has one type and one device, which a program
 *       asserts on its first run.
 *   <li>Its AdaGrad throws, its Adam misplaces ε, and it clips only positive gradients. The update
 *       rules are our own.
 *   <li>A JVM can have one gradient collector, and grad mode differs by thread. The JNI layer is
 *       called directly, so the version is pinned.
 *   <li>Tensors are never collected. Each update runs in a scope.
 *   <li>where passes NaN back from the unused branch. Guards rewrites the graph, for both engines.
 * </ul>
 */
package org.polgrad.engine.djl;
