/**
 * Internal. The DJL engine: whole batches as tensors on a CPU or a GPU, with libtorch's autograd.
 */
package org.polgrad.engine.djl;
