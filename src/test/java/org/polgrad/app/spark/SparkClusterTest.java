package org.polgrad.app.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.apache.spark.resource.ResourceInformation;
import org.junit.jupiter.api.Test;

/** A real cluster is run by .ci/check-spark. */
class SparkClusterTest {
  @Test
  void aTaskTakesOnlyTheGpuThatSparkAssigned() {
    Map<String, ResourceInformation> assigned =
        Map.of("gpu", new ResourceInformation("gpu", new String[] {"3"}));
    assertThat(SparkCluster.device("auto", assigned)).isEqualTo("cuda:3");
    assertThat(SparkCluster.device("cuda:0", assigned)).isEqualTo("cuda:3");
    assertThat(SparkCluster.device("cpu", assigned)).isEqualTo("cpu");
    assertThat(SparkCluster.device("auto", Map.of())).isEqualTo("cpu");
    assertThatThrownBy(() -> SparkCluster.device("cuda", Map.of()))
        .hasMessageContaining("spark.task.resource.gpu.amount");
  }
}
