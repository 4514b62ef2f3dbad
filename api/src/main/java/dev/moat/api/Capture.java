package dev.moat.api;

/**
 * A call after which every object that one instruction made during it stays in the caller's frame.
 *
 * @param position the call
 * @param type the class of the objects; {@code ?[]} for an array made by reflection
 * @param origin the instruction that makes them
 */
public record Capture(Position position, String type, Position origin, Loop loop) {}
