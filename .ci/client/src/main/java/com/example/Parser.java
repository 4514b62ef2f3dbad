package com.example;

/** What the README's snippet analyses: one array that stays, and one that escapes. */
public final class Parser {
  static char[] last;

  static int parse(char digit) {
    int[] value = {digit - '0'};
    last = new char[] {digit};
    return value[0];
  }
}
