<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.moat</groupId>
    <artifactId>moat</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>moat-ownership</artifactId>
  <description>Borrow inference and what follows from it</description>

  <dependencies>
    <dependency>
      <groupId>dev.moat</groupId>
      <artifactId>moat-local-ea</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.moat</groupId>
      <artifactId>moat-program</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.moat</groupId>
      <artifactId>moat-ipo-ea</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
