# ProGuard under Moat's terms: it optimises, and keeps every name and every visible member.
-dontobfuscate
-dontshrink
-dontnote
-dontwarn
-optimizationpasses 3
-keepattributes *
-keep public class * { public protected *; }
