package dev.moat.report;

/** A word of the reports, such as {@code strategy scalar}, with what it means. */
public record Term(String label, String meaning) {}
