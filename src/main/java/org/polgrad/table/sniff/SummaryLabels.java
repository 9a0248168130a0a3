package org.polgrad.table.sniff;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Knows the words that label a row of totals or statistics. */
public final class SummaryLabels {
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

  /** Words recur in a long file, so this many answers are remembered. */
  private static final int REMEMBERED = 200_000;

  private final Map<String, Boolean> answers = new HashMap<>();

  private final Set<String> chosen = new HashSet<>();

  /** Takes labels that the user has asked for, which are therefore not those of summaries. */
  public SummaryLabels(Collection<String> chosen) {
    chosen.forEach(label -> this.chosen.add(Header.plain(label)));
  }

  /** Whether the label has such a word anywhere. It may still be a name, as Max is. */
  public boolean mentions(String label) {
    if (label.isEmpty()
        || (!Character.isLetter(label.charAt(0))
            && !Character.isLetter(label.charAt(label.length() - 1)))) {
      return false;
    }
    for (int from = 0, to = 0; from < label.length(); from = ++to) {
      while (to < label.length() && Character.isLetter(label.charAt(to))) {
        to++;
      }
      if (to - from > 2 && isSummaryWord(label.substring(from, to))) {
        return ANY.matcher(Header.plain(label)).find() && !chosen.contains(Header.plain(label));
      }
    }
    return false;
  }

  private boolean isSummaryWord(String word) {
    Boolean known = answers.get(word);
    if (known == null) {
      known = ANY.matcher(Header.plain(word)).find();
      if (answers.size() < REMEMBERED) {
        answers.put(word, known);
      }
    }
    return known;
  }

  /** Whether the label starts with a word for a total or a mean. */
  public boolean isTotal(String label) {
    return mentions(label) && TOTAL.matcher(Header.plain(label)).matches();
  }

  /** Whether the label is a word for a sum, and nothing else. */
  public static boolean isSum(String label) {
    return Header.plain(label).matches(SUMS + ":?");
  }
}
