package org.polgrad.table.sniff;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.util.Iterator;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Text;

/**
 * A way to cut a line of text into cells.
 *
 * @param cell what a cell looks like, where white space divides them
 * @param wrapped whether a whole line stands in quotes, as when a spreadsheet took it for one cell
 */
public record Delimiter(char symbol, @Nullable Pattern cell, boolean wrapped) {
  /** A single column, in which a decimal comma stays whole. */
  public static final Delimiter NONE = new Delimiter('\u001F', null, false);

  /** A comma also stands inside headers and numbers, so the others come first. */
  public static final List<Delimiter> SYMBOLS =
      "\t;,|".chars().mapToObj(each -> new Delimiter((char) each, null, false)).toList();

  /** Any run of spaces; or only two and more, so that a cell may hold single ones. */
  static final List<Delimiter> SPACES =
      List.of(
          new Delimiter(' ', Pattern.compile("\"[^\"]*\"|\\S+"), false),
          new Delimiter(' ', Pattern.compile("\\S+(?: \\S+)*+"), false));

  /** Those to try, in the order of preference. */
  public static List<Delimiter> candidates(@Nullable Character stated) {
    if (stated == null) {
      List<Delimiter> wrapped =
          SYMBOLS.stream().map(each -> new Delimiter(each.symbol, null, true)).toList();
      return Stream.of(SYMBOLS, List.of(NONE), wrapped, SPACES).flatMap(List::stream).toList();
    }
    return stated == ' '
        ? SPACES
        : List.of(new Delimiter(stated, null, false), new Delimiter(stated, null, true));
  }

  private static CsvReader.CsvReaderBuilder format(char symbol) {
    return CsvReader.builder()
        .fieldSeparator(symbol)
        .skipEmptyLines(false)
        .ignoreDifferentFieldCount(true)
        .acceptCharsAfterQuotes(true);
  }

  public boolean isSpace() {
    return cell != null;
  }

  public String describe() {
    return switch (symbol) {
      case ',' -> "commas";
      case ';' -> "semicolons";
      case '\t' -> "tabs";
      case ' ' -> "spaces";
      default -> equals(NONE) ? "line ends alone" : Text.quote(String.valueOf(symbol));
    };
  }

  public List<String> split(String line) {
    List<String> cells = cut(line);
    return (wrapped && cells.size() == 1 ? cut(cells.get(0)) : cells)
        .stream().map(Row::unquoted).toList();
  }

  private List<String> cut(String line) {
    if (cell != null) {
      return cell.matcher(line).results().map(MatchResult::group).toList();
    }
    try {
      Iterator<CsvRecord> parsed = format(symbol).ofCsvRecord(line).iterator();
      return parsed.hasNext() ? parsed.next().getFields() : List.of();
    } catch (CsvParseException tooWide) {
      return List.of();
    }
  }
}
