package org.polgrad.model.data;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Placed;
import org.polgrad.table.assemble.FileSpec;

/**
 * A config's {@code data} section.
 *
 * @param files the main one, and then those that are joined to it
 * @param bySeries whether the split divides the series, and not the time
 * @param warmup the periods of each path that are run but not counted
 * @param withheld the columns that hold recorded decisions, which only their baseline reads
 */
public record DataSpec(
    List<FileSpec> files, double[] split, boolean bySeries, int warmup, Set<String> withheld)
    implements Placed {
  public FileSpec main() {
    return files.get(0);
  }

  @Override
  public Place place() {
    return main().place();
  }

  /** Those that the problem and its policies may read. */
  public List<FileSpec.Column> columns() {
    return files.stream()
        .flatMap(file -> file.columns().stream())
        .filter(column -> !withheld.contains(column.name()))
        .toList();
  }

  /** What a history must hold for a policy to act. */
  public DataSpec withoutWithheld() {
    List<FileSpec> needed =
        files.stream()
            .map(file -> file.without(withheld))
            .filter(file -> !file.columns().isEmpty() || file.file().equals(main().file()))
            .toList();
    return needed.get(0).columns().isEmpty()
        ? this
        : new DataSpec(needed, split, bySeries, warmup, Set.of());
  }

  /** How many of so many things the first parts of the split get. */
  int share(int parts, int count) {
    return parts == 3
        ? count
        : (int) Math.floor(Arrays.stream(split, 0, parts).sum() * count + 1e-6);
  }

  DataSpec splitAs(double[] shares) {
    return new DataSpec(files, shares, bySeries, warmup, withheld);
  }

  DataSpec with(UnaryOperator<FileSpec.Column> change) {
    return new DataSpec(
        files.stream().map(each -> each.with(change)).toList(), split, bySeries, warmup, withheld);
  }
}
