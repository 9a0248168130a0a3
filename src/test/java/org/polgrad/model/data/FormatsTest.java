package org.polgrad.model.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** PyArrow wrote the Parquet files, openpyxl the workbook, and Python the LZMA archive. */
class FormatsTest {
  private static final Path PARQUET = Path.of("src/test/resources/parquet");
  private static final Path RECORDS = Path.of("src/test/resources/records");
  private static final String V = "columns: {v: {}}";

  @TempDir Path folder;

  private Dataset read(Path file, String keys) {
    return new DataFiles(folder).read(file, keys);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          [{"v": 1}, {"v": "2"}, {"n": [0], "v": 3e0}]                        | v
          {"v": 1}~{"v": 2}~{"v": 3}~                                         | v
          {"links": [{"to": 9}], "a": {"b": [{"v": 1}, {"v": 2}, {"v": 3}]}, "more": false} | v
          {"units": {"v": "kW"}, "hourly": {"n": [7, 8, 9], "v": [1, 2, 3]}}  | v
          [{"p": {"net": 1}}, {"p": {"net": 2}}, {"p": {"net": 3}}]           | p.net
          ,a,b~x,1,9~y,2,9~z,3,9                                              | 2
          n,3,b~x,1,9~y,2,9~z,3,9                                             | 3
          Site,7~Height,12~day,v~a,1~b,2~c,3                                  | 2
          n,10 m wind,b~1,9,9~2,9,9~3,9,9                                     | 1
          "n,v"~"a,1"~"b,2"~"c,3"                                             | v
          n,v~a,1~"b,""2""\"~c,3                                             | v
          n>>a long name>v~x>>9>>1~a long label>9>>2~z>>9>>3                  | v
          n>>w>v~x>>9>1~y>>>2~z>>9>3                                          | v
          n,v,w~a,1,9~b,2,9~c,3,9~,,~,,~,77,                                  | v
          """)
  void findsOneTwoThree(String text, String from) {
    assertThat(
            new DataFiles(folder)
                .read(text.replace('>', '\t'), "columns: {v: {from: '" + from + "'}}")
                .column("v"))
        .containsExactly(1, 2, 3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          [{"v": 1},~{"v": 2},~{"v":       | d.csv:3: the JSON is broken
          [{"v": 1}]~[{"v": 2}]            | a second JSON document
          [[1, 2], [3, 4]]                 | no list of records
          [{"w": 1}]                       | has no column 'v'
          n>>a long name>v~x>>9>>1~y>>9>>1~z>>>>2 | an empty cell cannot be seen
          """)
  void refusesWhatItCouldMisread(String text, String message) {
    assertThatThrownBy(() -> new DataFiles(folder).read(text.replace('>', '\t'), V))
        .hasMessageContaining(message);
  }

  @Test
  void anEncodingIsAskedForAndHeldTo() {
    Path japanese = RECORDS.resolve("shift-jis.csv");
    String column = "columns: {v: \u9700\u8981}";
    assertThatThrownBy(() -> read(japanese, column)).hasMessageContaining("problem.data.encoding");
    assertThatThrownBy(() -> read(japanese, column + ", encoding: utf8"))
        .hasMessageContaining("not valid text in the encoding UTF-8");
    assertThatThrownBy(() -> read(japanese, column + ", encoding: runes"))
        .hasMessageContaining("not a known encoding");
  }

  @Test
  void parquetHasHalfFloatsAndUnsignedLongsAndBrotliOnlyWhereItIsNotRead() {
    Path file = PARQUET.resolve("kinds-brotli.parquet");
    Dataset data = read(file, "columns: {half: {}, huge: {}}");
    assertThat(data.column("half")).containsExactly(10, -0.5, 65_504, 0x1p-24);
    assertThat(data.column("huge")).containsExactly(0x1p63, 0x1p64, 1, 0);
    assertThatThrownBy(() -> read(file, "columns: {half: {}}, series: note"))
        .hasMessageContaining("BROTLI");
  }

  @Test
  void aParquetTimeFollowsItsZoneThroughAClockChange() {
    Dataset data = read(PARQUET.resolve("los-angeles.parquet"), "time: at, " + V);
    assertThat(data.column("hour")).containsExactly(22, 23, 0, 1, 3, 4);
    assertThat(data.notes()).isEmpty();
  }

  @Test
  void theNamesOfAParquetFolderAreAColumn() {
    Dataset data = read(PARQUET.resolve("by-shop"), "time: day, series: shop, " + V);
    assertThat(data.column("v")).containsExactly(1, 2, 3, 4);
    assertThat(List.of(data.panel().name(0), data.panel().name(1))).containsExactly("a b", "c/d");
    assertThatThrownBy(() -> read(RECORDS, V)).hasMessageContaining("is not Parquet");
    new DataFiles(folder).write("_delta_log", "");
    assertThatThrownBy(() -> read(folder, V)).hasMessageContaining("Delta table");
  }

  private Path changed(byte[] bytes, String from, String to) throws IOException {
    String text = new String(bytes, StandardCharsets.ISO_8859_1);
    assertThat(text).containsOnlyOnce(from);
    return Files.write(
        folder.resolve("changed"), text.replace(from, to).getBytes(StandardCharsets.ISO_8859_1));
  }

  @Test
  void oneChangedByteFailsAChecksum() throws IOException {
    Path parquet = PARQUET.resolve("checksums.parquet");
    assertThat(read(parquet, V).column("v")).containsExactly(1, 15, 3);
    // The two high bytes of the double 15.
    assertThatThrownBy(() -> read(changed(Files.readAllBytes(parquet), ".@", ":@"), V))
        .hasMessageContaining("'v' fails its checksum");
    ByteArrayOutputStream archive = new ByteArrayOutputStream();
    try (ZipOutputStream out = new ZipOutputStream(archive)) {
      out.setLevel(0);
      out.putNextEntry(new ZipEntry("a.csv"));
      out.write("v\n14.21\n".getBytes(StandardCharsets.UTF_8));
    }
    assertThatThrownBy(() -> read(changed(archive.toByteArray(), "14.21", "94.21"), V))
        .hasMessageContaining("'a.csv' fails its checksum");
  }

  @ParameterizedTest
  @CsvSource({"iso-dates.xlsx, dates as ISO text", "lzma.zip, pack it again"})
  void whatTheLibrariesLackIsNamed(String name, String message) {
    assertThatThrownBy(() -> read(RECORDS.resolve(name), V)).hasMessageContaining(message);
  }
}
