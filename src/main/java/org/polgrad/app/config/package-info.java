/** Internal. From YAML files and command-line settings to typed records. */
package org.polgrad.app.config;
