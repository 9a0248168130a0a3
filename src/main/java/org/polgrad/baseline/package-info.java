/** Internal. What a policy is compared with. */
package org.polgrad.baseline;
