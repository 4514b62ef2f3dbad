<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>it</groupId>
  <artifactId>mistakes</artifactId>
  <version>1</version>
  <packaging>pom</packaging>

  <modules>
    <module>skipped</module>
    <module>uncompiled</module>
    <module>unpackaged</module>
    <module>no-baseline</module>
    <module>no-model</module>
    <module>bad-world</module>
    <module>bad-trust</module>
    <module>open-entry</module>
  </modules>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>

  <build>
    <sourceDirectory>../src</sourceDirectory>
    <plugins>
      <plugin>
        <groupId>dev.moat</groupId>
        <artifactId>moat-maven-plugin</artifactId>
        <version>@project.version@</version>
      </plugin>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <version>3.3.1</version>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.14.1</version>
      </plugin>
    </plugins>
  </build>
</project>
