package org.polgrad.table;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A way to cut a line of text into cells.
 *
 * @param cell what a cell looks like, where white space divides them
 */
record Delimiter(char symbol, @Nullable Pattern cell) {
  /** A single column, in which a decimal comma stays whole. */
  static final Delimiter NONE = new Delimiter('\u001F', null);

  /** A comma also stands inside headers and numbers, so the others come first. */
  static final List<Delimiter> SYMBOLS =
      "\t;,|".chars().mapToObj(each -> new Delimiter((char) each, null)).toList();

  /** Any run of spaces; or only two and more, so that a cell may hold single ones. */
  static final List<Delimiter> SPACES =
      List.of(
          new Delimiter(' ', Pattern.compile("\"[^\"]*\"|\\S+")),
          new Delimiter(' ', Pattern.compile("\\S+(?: \\S+)*+")));

  /** Those to try, in the order of preference. */
  static List<Delimiter> candidates(@Nullable Character stated) {
    if (stated == null) {
      return Stream.of(SYMBOLS, List.of(NONE), SPACES).flatMap(List::stream).toList();
    }
    return stated == ' ' ? SPACES : List.of(new Delimiter(stated, null));
  }

  static CsvReader.CsvReaderBuilder format(char symbol) {
    return CsvReader.builder()
        .fieldSeparator(symbol)
        .skipEmptyLines(false)
        .ignoreDifferentFieldCount(true)
        .acceptCharsAfterQuotes(true);
  }

  boolean isSpace() {
    return cell != null;
  }

  List<String> split(String line) {
    if (cell != null) {
      return cell.matcher(line).results().map(found -> CsvRows.unquoted(found.group())).toList();
    }
    try {
      Iterator<CsvRecord> parsed = format(symbol).ofCsvRecord(line).iterator();
      return parsed.hasNext()
          ? parsed.next().getFields().stream().map(CsvRows::unquoted).toList()
          : List.of();
    } catch (CsvParseException tooWide) {
      return List.of();
    }
  }
}
