/** YAML values that remember their place, and typed ways to read them. */
package org.polgrad.core.yaml;
