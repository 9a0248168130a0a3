package org.polgrad.table.time;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.ByteWords;

/**
 * Reads a column's times without parsing each afresh. Most differ from the one before only in their
 * clock, or have been met before.
 */
final class StampReader {
  private static final int REMEMBERED = 100_000;

  /**
   * A time that was parsed, and where its clock stands. The range is empty if it is no plain one.
   */
  private record Model(Timestamps.Stamp stamp, byte[] text, int clockFrom, int clockTo) {}

  private final @Nullable TimeFormat format;
  private final Map<String, Model> known = new HashMap<>();
  private @Nullable Model last;

  StampReader(@Nullable TimeFormat format) {
    this.format = format;
  }

  /** Null if the text is no time. */
  Timestamps.@Nullable Stamp read(String text) {
    Model like = last;
    byte[] signs = text.getBytes(UTF_8);
    double second = like == null ? -1 : second(like, signs, 0, signs.length);
    if (like != null && second >= 0) {
      return like.stamp().at(second);
    }
    last = known.get(text);
    if (last == null) {
      Timestamps.Stamp stamp = format == null ? Timestamps.parse(text) : format.parse(text);
      last = stamp == null ? null : model(text, stamp);
      if (last != null && known.size() < REMEMBERED) {
        known.put(text, last);
      }
    }
    return last == null ? null : last.stamp();
  }

  private static Model model(String text, Timestamps.Stamp stamp) {
    byte[] signs = text.getBytes(UTF_8);
    int from = text.indexOf(':') - 2;
    int to = from + (text.startsWith(":", from + 5) ? 8 : 5);
    boolean plain =
        from > 0
            && signs.length == text.length()
            && to <= signs.length
            && " T".indexOf(signs[from - 1]) >= 0
            && (to == signs.length || !Character.isDigit(signs[to]))
            && text.indexOf('m', to) < 0
            && text.indexOf('M', to) < 0
            && clock(signs, from, to) == (int) stamp.second();
    return new Model(stamp, signs, plain ? from : 0, plain ? to : 0);
  }

  /**
   * Reads cells for as long as they differ from the last time only in their clock, and gives the
   * first that does not. Each gets its second of the day, plus a midnight.
   */
  int readAlike(CellTexts cells, int first, double midnight, double[] times) {
    Model like = last;
    byte[] text = cells.text();
    int index = first;
    for (; like != null && index < cells.count(); index++) {
      double second = second(like, text, cells.start(index), cells.end(index));
      if (second < 0) {
        break;
      }
      times[index] = midnight + second;
    }
    return index;
  }

  /** The second of the day, if a text differs from a model only in its clock; else negative. */
  private static double second(Model like, byte[] text, int from, int to) {
    byte[] model = like.text();
    if (to - from != model.length
        || differ(model, 0, like.clockFrom(), text, from)
        || differ(model, like.clockTo(), model.length, text, from)) {
      return -1;
    }
    double second = like.stamp().second();
    return like.clockTo() == 0
        ? second
        : clock(text, from + like.clockFrom(), from + like.clockTo()) + (second - (int) second);
  }

  /** Compares a range of a model with the text of a cell that starts at an offset. */
  private static boolean differ(byte[] model, int from, int to, byte[] text, int offset) {
    if (to - from < Long.BYTES || to - from > 2 * Long.BYTES) {
      return from < to && !Arrays.equals(model, from, to, text, offset + from, offset + to);
    }
    // Two words cover a date.
    int last = to - Long.BYTES;
    return ByteWords.at(model, from) != ByteWords.at(text, offset + from)
        || ByteWords.at(model, last) != ByteWords.at(text, offset + last);
  }

  /** The second of the day for HH:MM or HH:MM:SS; -1 for all else. */
  private static int clock(byte[] text, int from, int to) {
    int hour = pair(text, from);
    int minute = text[from + 2] == ':' ? pair(text, from + 3) : -1;
    int second = to - from == 5 ? 0 : text[from + 5] == ':' ? pair(text, from + 6) : -1;
    return (hour | minute | second) < 0 || hour > 23 ? -1 : 3600 * hour + 60 * minute + second;
  }

  /** Two digits below 60; -1 for all else. */
  private static int pair(byte[] text, int at) {
    int tens = text[at] - '0';
    int ones = text[at + 1] - '0';
    return tens >= 0 && tens <= 5 && ones >= 0 && ones <= 9 ? 10 * tens + ones : -1;
  }
}
