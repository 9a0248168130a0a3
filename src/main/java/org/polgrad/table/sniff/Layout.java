package org.polgrad.table.sniff;

import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Shape;

/**
 * What the user has stated about a file's form. Whatever is null is found from the file.
 *
 * @param header whether the first line after those skipped is the header, or there is none
 * @param na more marks for a missing value
 * @param markSetting how the user states the decimal mark, with %s for its name
 * @param section the config section that takes the other keys; empty if there is none
 */
public record Layout(
    @Nullable Boolean header,
    int skip,
    @Nullable Character delimiter,
    List<String> na,
    @Nullable DecimalMark mark,
    @Nullable String sheet,
    @Nullable Charset encoding,
    String markSetting,
    String section) {

  /** The key by which a config states the mark, for any kind of file. */
  public static final Shape.Key DECIMAL =
      Shape.key(
          "decimal",
          Shape.words(DecimalMark.class),
          "The decimal mark, where the file leaves it in doubt.");

  /** A file of which only the decimal mark can be stated. */
  public static Layout guessed(@Nullable DecimalMark mark, String markSetting) {
    return new Layout(null, 0, null, List.of(), mark, null, null, markSetting, "");
  }

  /** A further sentence of a message. It names keys, with %1$s for their section. */
  public String advice(String sentence) {
    return section.isEmpty() ? "" : " " + Text.format(sentence, section);
  }

  /** Takes where the file was asked for. */
  public BadInputException unreadable(Place askedAt, Path file, IOException error) {
    return error instanceof CharacterCodingException
        ? Place.of(file)
            .error(
                "the file is not valid text in the encoding " + encoding,
                advice("Maybe it is damaged, or '%s.encoding' must be another.").strip())
        : BadInputException.unreadable(askedAt, file, error);
  }

  public boolean hasNoHeader() {
    return Boolean.FALSE.equals(header);
  }

  /** Whether the user has named this cell as a missing value: -999 also covers -999.0. */
  public boolean isStatedMissing(String cell) {
    for (String each : na) {
      double number = DecimalMark.POINT.parse(each);
      if (each.equalsIgnoreCase(cell)
          || number == DecimalMark.POINT.parse(cell)
          || number == DecimalMark.COMMA.parse(cell)) {
        return true;
      }
    }
    return false;
  }

  public boolean isMissing(String cell) {
    return DecimalMark.isMissing(cell) || isStatedMissing(cell);
  }
}
