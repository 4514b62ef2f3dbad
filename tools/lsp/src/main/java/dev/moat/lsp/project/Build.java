package dev.moat.lsp.project;

import dev.moat.api.Moat;

/** The classes of the workspace at one moment. Later changes on disk do not affect it. */
public record Build(Moat moat, Pairing sources) {}
