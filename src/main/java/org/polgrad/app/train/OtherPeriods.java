package org.polgrad.app.train;

import com.google.gson.JsonParser;
import java.util.List;
import org.polgrad.app.config.StoredSections;
import org.polgrad.app.job.Job;
import org.polgrad.app.job.Warnings;
import org.polgrad.app.store.Provenance;
import org.polgrad.core.support.Text;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.data.DataSpec;
import org.polgrad.table.assemble.FileReading;
import org.polgrad.table.time.ClockZone;
import org.polgrad.table.time.TimeReading;
import org.polgrad.table.time.Times;

/**
 * Warns when a saved policy meets data whose periods or clock are not those that it was trained on.
 */
public final class OtherPeriods {
  private OtherPeriods() {}

  public static void check(PolicyFile file, Job job, Warnings warnings) {
    List<FileReading> files = job.problem().data().origin().files();
    DataSpec data = files.isEmpty() ? null : StoredSections.of(file.config()).problem().data();
    if (data == null || file.policy().weights().isEmpty()) {
      return;
    }
    FileReading main = files.get(0);
    TimeReading now = main.times();
    TimeReading then =
        Provenance.times(JsonParser.parseString(file.provenance()).getAsJsonObject(), data)
            .of(main.section());
    if (then.even() && now.even() && !then.step().equals(now.step())) {
      warnings.add(
          Text.format(
              "%s has periods of %s, but the policy was trained on periods of %s. Maybe set"
                  + " 'problem.data.every', and give each column a 'combine'.",
              main.file(), now.step(), then.step()));
    }
    ClockZone own = now.zone();
    ClockZone trained = then.zone();
    boolean readsClock =
        file.policy().cells().stream()
            .anyMatch(cell -> cell.read() && Times.CALENDAR.contains(cell.input().name()));
    if (readsClock && own != null && trained != null && !trained.mayBe(own)) {
      warnings.add(
          Text.format(
              "%s has its times in %s, but the policy learned the calendar in %s, so it reads other"
                  + " hours than it knows. Maybe convert the times, or train again.",
              main.file(), own, trained));
    }
  }
}
