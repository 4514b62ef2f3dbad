<?xml version="1.0" encoding="UTF-8"?>
<!-- The tools that bench/optimize fetches, one profile for each. It is no part of the build. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>dev.moat</groupId>
  <artifactId>moat-bench-optimizers</artifactId>
  <version>0</version>
  <packaging>pom</packaging>

  <profiles>
    <profile>
      <id>jmh</id>
      <dependencies>
        <dependency>
          <groupId>org.openjdk.jmh</groupId>
          <artifactId>jmh-generator-annprocess</artifactId>
          <version>1.37</version>
        </dependency>
      </dependencies>
    </profile>
    <profile>
      <id>proguard</id>
      <dependencies>
        <dependency>
          <groupId>com.guardsquare</groupId>
          <artifactId>proguard-base</artifactId>
          <version>7.7.0</version>
        </dependency>
      </dependencies>
    </profile>
    <profile>
      <id>graal</id>
      <dependencies>
        <dependency>
          <groupId>org.graalvm.compiler</groupId>
          <artifactId>compiler</artifactId>
          <version>25.0.1</version>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
