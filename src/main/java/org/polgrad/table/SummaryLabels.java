package org.polgrad.table;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Knows the words that label a row of totals or statistics. */
final class SummaryLabels {
  private static final String SUMS =
      "(grand"
          + " |sub-?)?(totals?|totale|totaal|sum|summe|somme|suma|gesamt(summe)?|insgesamt|zwischensumme)";
  private static final String TOTALS = "(" + SUMS + "|(grand |sub-?)?(average|mean|mittelwert))";

  private static final Pattern TOTAL = Pattern.compile(TOTALS + "\\b.*");
  private static final Pattern ANY =
      Pattern.compile(
          "\\b("
              + TOTALS
              + "|avg|durchschnitt|min(imum)?|max(imum)?|median|st(d|dev|ddev)|count|ytd|ergebnis|gesamtergebnis)\\b");

  /** Labels recur in a long file, so this many answers are remembered. */
  private static final int REMEMBERED = 200_000;

  private final Map<String, Boolean> answers = new HashMap<>();
  private final Set<String> chosen = new HashSet<>();

  /** Takes labels that the user has asked for, which are therefore not those of summaries. */
  SummaryLabels(Collection<String> chosen) {
    chosen.forEach(label -> this.chosen.add(Header.plain(label)));
  }

  /** Whether the label has such a word anywhere. It may still be a name, as Max is. */
  boolean mentions(String label) {
    if (label.isEmpty()
        || (!Character.isLetter(label.charAt(0))
            && !Character.isLetter(label.charAt(label.length() - 1)))) {
      return false;
    }
    Boolean known = answers.get(label);
    if (known == null) {
      known = ANY.matcher(Header.plain(label)).find() && !chosen.contains(Header.plain(label));
      if (answers.size() < REMEMBERED) {
        answers.put(label, known);
      }
    }
    return known;
  }

  /** Whether the label starts with a word for a total or a mean. */
  boolean isTotal(String label) {
    return mentions(label) && TOTAL.matcher(Header.plain(label)).matches();
  }

  /** Whether the label is a word for a sum, and nothing else. */
  static boolean isSum(String label) {
    return Header.plain(label).matches(SUMS + ":?");
  }
}
