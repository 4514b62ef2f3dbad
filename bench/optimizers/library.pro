# ProGuard under Moat's terms: it optimises, and keeps every name and every visible member.
-dontobfuscate
-dontnote
-dontwarn
-optimizationpasses 1
-keepattributes *
-keep public class * { public protected *; }
