package org.polgrad.table.sniff;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.polgrad.core.support.Text;

/**
 * How a table was found to be written.
 *
 * @param form the kind of file, with its delimiter and encoding if it is text
 * @param headerLine 0 if it has no header, or no lines
 */
public record Dialect(String form, int headerLine, Set<DecimalMark> marks) {
  public List<String> describe() {
    List<String> parts = new ArrayList<>(List.of(form));
    if (headerLine > 0) {
      parts.add("header on line " + headerLine);
    }
    marks.forEach(mark -> parts.add("decimal " + Text.word(mark)));
    return parts;
  }
}
