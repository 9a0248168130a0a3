<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>org.polgrad</groupId>
  <artifactId>polgrad</artifactId>
  <version>0.1.0</version>
  <name>Polgrad</name>
  <description>Trains neural policies for control and resource allocation.</description>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <!-- Not "release": it hides the incubating Vector API. -->
    <maven.compiler.source>17</maven.compiler.source>
    <maven.compiler.target>17</maven.compiler.target>
    <!-- The launcher builds in a folder of its own, so that it never disturbs "mvn verify". -->
    <build.folder>${project.basedir}/target</build.folder>
    <!-- Pinned: engine.djl calls DJL's JNI layer, which is not a stable API. -->
    <djl.version>0.36.0</djl.version>
    <torch.version>2.7.1</torch.version>
    <torch.platform>linux-x86_64</torch.platform>
    <sources.left.out>org/polgrad/app/spark/**</sources.left.out>
    <!-- Two test JVMs share the cores, so each takes one. The kernels are compiled early, as by the launcher. -->
    <test.jvm>--add-modules jdk.incubator.vector -Xmx2g -XX:ActiveProcessorCount=1 -XX:ProfileMaturityPercentage=0 -XX:CompileCommand=quiet -XX:CompileCommand=BackgroundCompilation,*Kernels::*,false -XX:CompileCommand=CompileThresholdScaling,*Kernels::*,0.02</test.jvm>
  </properties>

  <dependencies>
    <dependency><groupId>ai.djl</groupId><artifactId>api</artifactId><version>${djl.version}</version></dependency>
    <dependency><groupId>ai.djl.pytorch</groupId><artifactId>pytorch-engine</artifactId><version>${djl.version}</version></dependency>
    <dependency><groupId>ai.djl.pytorch</groupId><artifactId>pytorch-jni</artifactId><version>${torch.version}-${djl.version}</version><scope>runtime</scope></dependency>
    <dependency><groupId>ai.djl.pytorch</groupId><artifactId>pytorch-native-cpu</artifactId><version>${torch.version}</version><classifier>${torch.platform}</classifier><scope>runtime</scope></dependency>
    <dependency><groupId>org.apache.commons</groupId><artifactId>commons-math3</artifactId><version>3.6.1</version></dependency>
    <dependency><groupId>org.apache.commons</groupId><artifactId>commons-rng-sampling</artifactId><version>1.7</version></dependency>
    <dependency><groupId>info.picocli</groupId><artifactId>picocli</artifactId><version>4.7.7</version></dependency>
    <dependency><groupId>org.snakeyaml</groupId><artifactId>snakeyaml-engine</artifactId><version>3.2</version></dependency>
    <dependency><groupId>de.siegmar</groupId><artifactId>fastcsv</artifactId><version>3.7.0</version></dependency>
    <dependency><groupId>ch.randelshofer</groupId><artifactId>fastdoubleparser</artifactId><version>2.0.1</version></dependency>
    <dependency><groupId>me.tongfei</groupId><artifactId>progressbar</artifactId><version>0.10.2</version></dependency>
    <dependency><groupId>com.google.code.gson</groupId><artifactId>gson</artifactId><version>2.15.0</version></dependency>
    <dependency><groupId>org.tribuo</groupId><artifactId>tribuo-util-onnx</artifactId><version>4.3.2</version></dependency>
    <dependency><groupId>org.dhatim</groupId><artifactId>fastexcel-reader</artifactId><version>0.20.2</version></dependency>
    <dependency><groupId>org.apache.commons</groupId><artifactId>commons-compress</artifactId><version>1.28.0</version></dependency>
    <dependency><groupId>org.apache.parquet</groupId><artifactId>parquet-column</artifactId><version>1.18.2</version></dependency>
    <dependency><groupId>io.airlift</groupId><artifactId>aircompressor</artifactId><version>2.0.3</version></dependency>
    <dependency><groupId>org.jspecify</groupId><artifactId>jspecify</artifactId><version>1.0.0</version></dependency>
    <dependency><groupId>org.slf4j</groupId><artifactId>slf4j-nop</artifactId><version>2.0.17</version><scope>runtime</scope><optional>true</optional></dependency>
  </dependencies>

  <build>
    <directory>${build.folder}</directory>
    <finalName>polgrad</finalName>
    <plugins>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <version>3.3.1</version>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.14.1</version>
        <configuration>
          <excludes><exclude>${sources.left.out}</exclude></excludes>
          <compilerArgs>
            <arg>--add-modules=jdk.incubator.vector</arg>
            <!-- Plain string concatenation starts faster than the invokedynamic kind. -->
            <arg>-XDstringConcat=inline</arg>
          </compilerArgs>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <version>3.4.2</version>
        <configuration>
          <archive>
            <manifest><addDefaultImplementationEntries>true</addDefaultImplementationEntries></manifest>
          </archive>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.8.1</version>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.5.4</version>
        <configuration>
          <argLine>${test.jvm}</argLine>
          <forkCount>2</forkCount>
          <environmentVariables><OPT_OUT_TRACKING>true</OPT_OUT_TRACKING></environmentVariables>
          <systemPropertyVariables><ai.djl.offline>true</ai.djl.offline></systemPropertyVariables>
          <!-- Spark brings a second logger. -->
          <classpathDependencyExcludes><exclude>org.apache.logging.log4j:log4j-slf4j2-impl</exclude></classpathDependencyExcludes>
        </configuration>
        <!-- The fused engine again, as on processors with narrower vectors. -->
        <executions>
          <execution>
            <id>vectors-128</id>
            <goals><goal>test</goal></goals>
            <configuration>
              <groups>vectors</groups>
              <argLine>${test.jvm} -XX:MaxVectorSize=16</argLine>
              <reportNameSuffix>128-bit</reportNameSuffix>
            </configuration>
          </execution>
          <execution>
            <id>vectors-256</id>
            <goals><goal>test</goal></goals>
            <configuration>
              <groups>vectors</groups>
              <argLine>${test.jvm} -XX:MaxVectorSize=32</argLine>
              <reportNameSuffix>256-bit</reportNameSuffix>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>linux-arm</id>
      <activation><os><name>linux</name><arch>aarch64</arch></os></activation>
      <properties><torch.platform>linux-aarch64</torch.platform></properties>
    </profile>
    <profile>
      <id>macos</id>
      <activation><os><family>mac</family><arch>aarch64</arch></os></activation>
      <properties><torch.platform>osx-aarch64</torch.platform></properties>
    </profile>
    <profile>
      <id>windows</id>
      <activation><os><family>windows</family></os></activation>
      <properties><torch.platform>win-x86_64</torch.platform></properties>
    </profile>

    <!-- The launcher builds with -Dlauncher, and so fetches Spark only when it is first asked for. -->
    <profile>
      <id>spark</id>
      <activation><property><name>!launcher</name></property></activation>
      <properties><sources.left.out>nothing</sources.left.out></properties>
      <dependencies>
        <dependency><groupId>org.apache.spark</groupId><artifactId>spark-core_2.13</artifactId><version>4.0.5</version><scope>provided</scope></dependency>
      </dependencies>
    </profile>

    <!-- What the launcher does not need: the tests, and the runtime, source and Javadoc jars. -->
    <profile>
      <id>development</id>
      <activation><property><name>!launcher</name></property></activation>
      <dependencies>
        <dependency><groupId>org.junit.jupiter</groupId><artifactId>junit-jupiter</artifactId><version>5.14.2</version><scope>test</scope></dependency>
        <dependency><groupId>net.jqwik</groupId><artifactId>jqwik</artifactId><version>1.9.3</version><scope>test</scope></dependency>
        <dependency><groupId>com.tngtech.archunit</groupId><artifactId>archunit</artifactId><version>1.4.1</version><scope>test</scope></dependency>
        <dependency><groupId>org.ojalgo</groupId><artifactId>ojalgo</artifactId><version>55.2.0</version><scope>test</scope></dependency>
        <dependency><groupId>com.networknt</groupId><artifactId>json-schema-validator</artifactId><version>2.0.8</version><scope>test</scope></dependency>
        <dependency><groupId>org.assertj</groupId><artifactId>assertj-core</artifactId><version>3.27.3</version><scope>test</scope></dependency>
        <dependency><groupId>com.microsoft.onnxruntime</groupId><artifactId>onnxruntime</artifactId><version>1.22.0</version><scope>test</scope></dependency>
        <dependency><groupId>org.openjdk.jmh</groupId><artifactId>jmh-core</artifactId><version>1.37</version><scope>test</scope></dependency>
        <dependency><groupId>org.openjdk.jmh</groupId><artifactId>jmh-generator-annprocess</artifactId><version>1.37</version><scope>test</scope></dependency>
        <dependency><groupId>org.dhatim</groupId><artifactId>fastexcel</artifactId><version>0.20.2</version><scope>test</scope></dependency>
      </dependencies>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-compiler-plugin</artifactId>
            <executions>
              <execution>
                <id>default-testCompile</id>
                <configuration>
                  <!-- The benchmarks use the tests' helpers, and go into no jar. -->
                  <compileSourceRoots><root>${project.basedir}/src/test/java</root><root>${project.basedir}/src/benchmark/java</root></compileSourceRoots>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-shade-plugin</artifactId>
            <version>3.6.1</version>
            <executions>
              <execution>
                <id>runtime</id>
                <goals><goal>shade</goal></goals>
                <configuration>
                  <shadedArtifactAttached>true</shadedArtifactAttached>
                  <shadedClassifierName>runtime</shadedClassifierName>
                  <createDependencyReducedPom>false</createDependencyReducedPom>
                  <minimizeJar>true</minimizeJar>
                  <entryPoints><entryPoint>org.polgrad.Policy</entryPoint></entryPoints>
                  <artifactSet><includes><include>com.google.code.gson:gson</include></includes></artifactSet>
                  <!-- Moved, so that it cannot clash with the application's own Gson. -->
                  <relocations>
                    <relocation><pattern>com.google.gson</pattern><shadedPattern>org.polgrad.gson</shadedPattern></relocation>
                  </relocations>
                  <filters>
                    <filter><artifact>*:*</artifact><excludes><exclude>META-INF/**</exclude></excludes></filter>
                  </filters>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-source-plugin</artifactId>
            <version>3.3.1</version>
            <executions><execution><goals><goal>jar-no-fork</goal></goals></execution></executions>
          </plugin>
          <plugin>
            <artifactId>maven-javadoc-plugin</artifactId>
            <version>3.11.3</version>
            <configuration>
              <!-- The public API is these two packages. -->
              <sourceFileIncludes>
                <include>org/polgrad/*.java</include>
                <include>org/polgrad/spi/*.java</include>
              </sourceFileIncludes>
              <additionalOptions>--add-modules jdk.incubator.vector</additionalOptions>
              <doclint>all,-missing</doclint>
              <detectJavaApiLink>false</detectJavaApiLink>
              <quiet>true</quiet>
            </configuration>
            <executions><execution><goals><goal>jar</goal></goals></execution></executions>
          </plugin>
        </plugins>
      </build>
    </profile>

    <profile>
      <id>release</id>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-assembly-plugin</artifactId>
            <version>3.7.1</version>
            <configuration>
              <descriptors><descriptor>src/assembly/release.xml</descriptor></descriptors>
              <finalName>polgrad-${project.version}</finalName>
              <attach>false</attach>
              <tarLongFileMode>posix</tarLongFileMode>
              <recompressZippedFiles>false</recompressZippedFiles>
            </configuration>
            <executions><execution><phase>package</phase><goals><goal>single</goal></goals></execution></executions>
          </plugin>
        </plugins>
      </build>
    </profile>

    <!-- Formatter, linter and type checker. On unless -Dquick is given. -->
    <profile>
      <id>checks</id>
      <activation><property><name>!quick</name></property></activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-compiler-plugin</artifactId>
            <executions>
              <execution>
                <id>default-compile</id>
                <configuration>
                  <fork>true</fork>
                  <compilerArgs combine.children="append">
                    <!-- A run this short is over before the optimising compiler pays for itself. -->
                    <arg>-J-XX:TieredStopAtLevel=1</arg>
                    <arg>-Xlint:rawtypes,unchecked</arg>
                    <arg>-XDcompilePolicy=simple</arg>
                    <arg>--should-stop=ifError=FLOW</arg>
                    <!-- Hot paths share arrays through records and never compare those records. -->
                    <arg>-Xplugin:ErrorProne -Xep:NullAway:ERROR -XepOpt:NullAway:AnnotatedPackages=org.polgrad -Xep:ArrayRecordComponent:OFF</arg>
                    <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.api=ALL-UNNAMED</arg>
                    <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.file=ALL-UNNAMED</arg>
                    <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.main=ALL-UNNAMED</arg>
                    <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.model=ALL-UNNAMED</arg>
                    <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.parser=ALL-UNNAMED</arg>
                    <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.processing=ALL-UNNAMED</arg>
                    <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.tree=ALL-UNNAMED</arg>
                    <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.util=ALL-UNNAMED</arg>
                    <arg>-J--add-opens=jdk.compiler/com.sun.tools.javac.code=ALL-UNNAMED</arg>
                    <arg>-J--add-opens=jdk.compiler/com.sun.tools.javac.comp=ALL-UNNAMED</arg>
                  </compilerArgs>
                  <annotationProcessorPaths>
                    <path><groupId>com.google.errorprone</groupId><artifactId>error_prone_core</artifactId><version>2.42.0</version></path>
                    <path><groupId>com.uber.nullaway</groupId><artifactId>nullaway</artifactId><version>0.12.10</version></path>
                  </annotationProcessorPaths>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <groupId>com.diffplug.spotless</groupId>
            <artifactId>spotless-maven-plugin</artifactId>
            <version>3.5.1</version>
            <configuration>
              <java>
                <includes><include>src/*/java/**/*.java</include></includes>
                <googleJavaFormat><version>1.28.0</version><reflowLongStrings>true</reflowLongStrings></googleJavaFormat>
              </java>
            </configuration>
            <executions>
              <execution><phase>validate</phase><goals><goal>check</goal></goals></execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-checkstyle-plugin</artifactId>
            <version>3.6.0</version>
            <dependencies>
              <dependency><groupId>com.puppycrawl.tools</groupId><artifactId>checkstyle</artifactId><version>12.3.1</version></dependency>
            </dependencies>
            <configuration>
              <configLocation>.ci/checkstyle.xml</configLocation>
              <includeTestSourceDirectory>true</includeTestSourceDirectory>
              <testSourceDirectories><folder>src/test/java</folder><folder>src/benchmark/java</folder></testSourceDirectories>
              <consoleOutput>true</consoleOutput>
            </configuration>
            <executions>
              <execution><phase>validate</phase><goals><goal>check</goal></goals></execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
