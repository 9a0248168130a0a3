/** Pages, charts and TensorBoard events. It knows nothing of problems or policies. Internal. */
package org.polgrad.app.page;
