<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.moat</groupId>
    <artifactId>moat</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>moat-maven-plugin</artifactId>
  <packaging>maven-plugin</packaging>
  <name>Moat Maven Plugin</name>
  <description>Checks, reports on and optimises the allocations of a Maven project</description>

  <prerequisites>
    <maven>${oldest.maven}</maven>
  </prerequisites>

  <properties>
    <oldest.maven>3.8.7</oldest.maven>
    <plugin.tools.version>3.15.2</plugin.tools.version>
    <skipTests>false</skipTests>
    <invoker.skip>${skipTests}</invoker.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.moat</groupId>
      <artifactId>moat-tasks</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.maven</groupId>
      <artifactId>maven-core</artifactId>
      <version>${oldest.maven}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.maven.plugin-tools</groupId>
      <artifactId>maven-plugin-annotations</artifactId>
      <version>${plugin.tools.version}</version>
      <scope>provided</scope>
    </dependency>
    <!-- The projects under src/it use it. -->
    <dependency>
      <groupId>dev.moat</groupId>
      <artifactId>moat-annotations</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-plugin-plugin</artifactId>
        <version>${plugin.tools.version}</version>
        <configuration>
          <goalPrefix>moat</goalPrefix>
          <extractors>
            <extractor>java-annotations</extractor>
          </extractors>
          <mojoDependencies/>
          <requiredJavaVersion>${maven.compiler.release}</requiredJavaVersion>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-invoker-plugin</artifactId>
        <version>3.10.1</version>
        <configuration>
          <pomIncludes>
            <pomInclude>example</pomInclude>
            <pomInclude>*/pom.xml</pomInclude>
          </pomIncludes>
          <scriptVariables>
            <exampleDirectory>${project.basedir}/../../examples/maven</exampleDirectory>
          </scriptVariables>
          <cloneProjectsTo>${project.build.directory}/it</cloneProjectsTo>
          <!-- A repository of their own, so that the tests install nothing in the user's. -->
          <localRepositoryPath>${project.build.directory}/it-repository</localRepositoryPath>
          <settingsFile>src/it/settings.xml</settingsFile>
          <scope>test</scope>
          <mavenOpts>-Xmx768m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC</mavenOpts>
          <streamLogsOnFailures>true</streamLogsOnFailures>
          <properties>
            <moat.cache>${project.build.directory}/it-cache</moat.cache>
          </properties>
        </configuration>
        <executions>
          <execution>
            <id>projects</id>
            <goals>
              <goal>install</goal>
              <goal>run</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
