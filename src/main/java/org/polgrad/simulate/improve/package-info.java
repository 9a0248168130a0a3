/** The improvement test: would one different decision, followed by the policy, do better? */
package org.polgrad.simulate.improve;
