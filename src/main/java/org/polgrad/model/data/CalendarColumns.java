package org.polgrad.model.data;

import static java.util.Objects.requireNonNull;

import java.util.AbstractMap;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Picks;
import org.polgrad.table.time.Times;

/** The hour, weekday and day of the year of each row. Each is worked out when it is first read. */
final class CalendarColumns extends AbstractMap<String, double[]> {
  private final Map<String, Supplier<double[]>> makers = new LinkedHashMap<>();
  private final Map<String, double[]> made = new ConcurrentHashMap<>();

  /** Takes the index of each row's time, which in a panel is also its t. */
  CalendarColumns(Times times, int[] when, boolean panel) {
    if (times.isDated()) {
      Times.CALENDAR.forEach(name -> makers.put(name, () -> times.calendar(name, when)));
    }
    if (panel) {
      makers.put(Panel.PERIOD, () -> Picks.of(Times.numbered(times.count()).instants(), when));
    }
  }

  @Override
  public Set<String> keySet() {
    return Collections.unmodifiableSet(makers.keySet());
  }

  @Override
  public int size() {
    return makers.size();
  }

  @Override
  public boolean containsKey(Object name) {
    return makers.containsKey(name);
  }

  @Override
  public double @Nullable [] get(Object name) {
    Supplier<double[]> maker = makers.get(name);
    return maker == null ? null : made.computeIfAbsent((String) name, absent -> maker.get());
  }

  @Override
  public Set<Map.Entry<String, double[]>> entrySet() {
    Map<String, double[]> all = new LinkedHashMap<>();
    makers.keySet().forEach(name -> all.put(name, requireNonNull(get(name))));
    return Collections.unmodifiableSet(all.entrySet());
  }
}
