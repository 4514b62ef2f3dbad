package dev.moat.api;

/**
 * Why objects that are made under a call are no {@link Capture}.
 *
 * @param position the call
 * @param reason in words, which may change between releases
 */
public record MissedCapture(Position position, String type, String reason) {}
