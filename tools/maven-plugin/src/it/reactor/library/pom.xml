<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>it</groupId>
    <artifactId>reactor</artifactId>
    <version>1</version>
  </parent>
  <artifactId>library</artifactId>

  <properties>
    <moat.mainArtifact>true</moat.mainArtifact>
    <moat.check.skip>true</moat.check.skip>
  </properties>
</project>
