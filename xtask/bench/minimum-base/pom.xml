<?xml version="1.0" encoding="UTF-8"?>
<!-- `cargo xtask` runs this, and names a folder for the results with -Dfolder. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>fiberlift</groupId>
  <artifactId>time-minimum-base</artifactId>
  <version>0</version>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>

  <build>
    <directory>${folder}</directory>
    <sourceDirectory>.</sourceDirectory>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.6.1</version>
        <configuration>
          <!-- Only what MinimumBase loads, of the library's many dependencies. -->
          <artifactItems>
            <artifactItem>
              <groupId>it.unimi.dsi</groupId>
              <artifactId>law</artifactId>
              <version>2.7.2</version>
            </artifactItem>
            <artifactItem>
              <groupId>it.unimi.dsi</groupId>
              <artifactId>webgraph</artifactId>
              <version>3.6.12</version>
            </artifactItem>
            <artifactItem>
              <groupId>it.unimi.dsi</groupId>
              <artifactId>dsiutils</artifactId>
              <version>2.7.3</version>
            </artifactItem>
            <artifactItem>
              <groupId>it.unimi.dsi</groupId>
              <artifactId>fastutil</artifactId>
              <version>8.5.19</version>
            </artifactItem>
            <artifactItem>
              <groupId>org.slf4j</groupId>
              <artifactId>slf4j-api</artifactId>
              <version>2.0.17</version>
            </artifactItem>
          </artifactItems>
          <outputDirectory>${folder}</outputDirectory>
          <stripVersion>true</stripVersion>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-checkstyle-plugin</artifactId>
        <version>3.6.0</version>
        <configuration>
          <configLocation>google_checks.xml</configLocation>
          <violationSeverity>warning</violationSeverity>
          <consoleOutput>true</consoleOutput>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
