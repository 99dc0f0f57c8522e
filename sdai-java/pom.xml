<?xml version="1.0" encoding="UTF-8"?>
<!-- Describes sdai4j.jar to a Maven repository. `cargo xtask java` builds the jar, and fills in the version. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>sdai4j</groupId>
  <artifactId>sdai4j</artifactId>
  <version>${version}</version>
  <name>sdai4j</name>
  <description>The Java binding of the SDAI (ISO/TS 10303-27), for STEP and IFC data</description>
  <licenses>
    <license>
      <name>MIT</name>
    </license>
    <license>
      <name>Apache-2.0</name>
    </license>
  </licenses>
</project>
