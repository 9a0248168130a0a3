package org.polgrad.app;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import org.polgrad.core.support.Csv;
import org.polgrad.core.support.Frame;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Precision;

/** Takes the rows of simulated paths. */
interface RowSink {
  void begin(List<Simulation.Column> columns, Precision precision) throws IOException;

  void row(double[] values) throws IOException;

  final class AsCsv implements RowSink {
    private final Writer out;
    private List<Simulation.Column> columns = List.of();
    private boolean single;

    AsCsv(Writer out) {
      this.out = out;
    }

    @Override
    public void begin(List<Simulation.Column> all, Precision precision) throws IOException {
      columns = all;
      single = precision == Precision.FLOAT32;
      out.write(Csv.line(all.stream().map(Simulation.Column::name).toList()));
    }

    @Override
    public void row(double[] values) throws IOException {
      List<String> cells = new ArrayList<>();
      for (Simulation.Column column : columns) {
        double value = values[cells.size()];
        cells.add(column.labels().isEmpty() ? number(value) : column.labels().get((int) value));
      }
      out.write(Csv.line(cells));
    }

    private String number(double value) {
      return !Double.isFinite(value)
          ? ""
          : single && value != Math.rint(value) ? Float.toString((float) value) : Text.exact(value);
    }
  }

  final class AsFrame implements RowSink {
    private final List<DoubleStream.Builder> values = new ArrayList<>();
    private List<Simulation.Column> columns = List.of();
    private int rows;

    @Override
    public void begin(List<Simulation.Column> all, Precision precision) {
      columns = all;
      all.forEach(column -> values.add(DoubleStream.builder()));
    }

    @Override
    public void row(double[] cells) {
      rows++;
      for (int i = 0; i < cells.length; i++) {
        values.get(i).add(cells[i]);
      }
    }

    Frame frame() {
      List<Frame.Column> all = new ArrayList<>();
      for (Simulation.Column each : columns) {
        all.add(Frame.column(each.name(), values.get(all.size()).build().toArray(), each.labels()));
      }
      return new Frame(rows, all);
    }
  }
}
