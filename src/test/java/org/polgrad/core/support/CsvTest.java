package org.polgrad.core.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class CsvTest {
  @Test
  void textCannotStartAFormulaAndNumbersStayNumbers() {
    assertThat(
            Csv.line(List.of("=1+1", " @SUM(A1)", "-x", "+a,b", "-1.5E-7", "say \"hi\"", "plain")))
        .isEqualTo("'=1+1,' @SUM(A1),'-x,\"'+a,b\",-1.5E-7,\"say \"\"hi\"\"\",plain\n");
  }
}
