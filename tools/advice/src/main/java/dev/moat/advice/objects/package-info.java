/** The rules about single objects: when they are made, and whether they need be. */
@NullMarked
package dev.moat.advice.objects;

import org.jspecify.annotations.NullMarked;
