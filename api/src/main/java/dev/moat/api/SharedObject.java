package dev.moat.api;

/**
 * Objects that a method does not allocate itself, but gets from a call or a field and makes global.
 *
 * @param type their class if they are made during the call, and else the field's type
 */
@ForMoatTools
public record SharedObject(String type, Trace trace) {}
