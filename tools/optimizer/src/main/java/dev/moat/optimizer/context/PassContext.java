package dev.moat.optimizer.context;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.EscapeFacts;
import dev.moat.optimizer.inline.Callees;

/** What the passes of one run may ask about the program, and may spend. Not thread-safe. */
public record PassContext(Classes classes, EscapeFacts facts, Callees callees, Budget budget) {}
