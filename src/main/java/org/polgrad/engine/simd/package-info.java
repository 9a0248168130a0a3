/** Internal. The fused CPU engine: tiles of paths run the whole window inside the cache. */
package org.polgrad.engine.simd;
