@echo off
rem Runs Moat. JAVA_HOME and JAVA_OPTS are honoured; see docs/install.md.
setlocal EnableExtensions DisableDelayedExpansion
for %%d in ("%~dp0..") do set "moat_home=%%~fd"

set "moat_java="
if defined JAVA_HOME set "moat_java=%JAVA_HOME:"=%\bin\java.exe"
if not defined JAVA_HOME for %%j in (java.exe) do set "moat_java=%%~$PATH:j"
if not exist "%moat_java%" goto no_java
if not exist "%moat_home%\moat.jar" goto no_jar

rem Which lines of conf\jvm.options apply depends on the options that the user has given.
set "moat_given= %JAVA_OPTS% %JAVA_TOOL_OPTIONS% %JDK_JAVA_OPTIONS% "
set "moat_given=%moat_given:"=%"
set "moat_gc=own-gc"
set "moat_heap=default-heap"
if not "%moat_given: -Xmx=%"=="%moat_given%" set "moat_heap=given-heap"
for %%c in (Serial Parallel G1 Z Shenandoah Epsilon) do call :look_for_collector %%c

set "moat_options="
for /f "usebackq eol=# tokens=1,*" %%a in ("%moat_home%\conf\jvm.options") do (
  for %%w in (always %moat_gc% %moat_heap%) do if "%%a"=="%%w" call :add "%%b"
)

"%moat_java%" %moat_options% %JAVA_OPTS% -jar "%moat_home%\moat.jar" %*
exit /b %ERRORLEVEL%

:look_for_collector
setlocal EnableDelayedExpansion
if "!moat_given:+Use%1GC=!"=="!moat_given!" exit /b 0
endlocal
set "moat_gc="
set "moat_heap="
exit /b 0

:add
set "moat_options=%moat_options% %~1"
exit /b 0

:no_java
>&2 echo moat: Java 17 or later is needed; set JAVA_HOME, or put java.exe on the PATH
exit /b 3

:no_jar
>&2 echo moat: cannot read "%moat_home%\moat.jar"; put its bin on the PATH, do not copy moat.cmd
exit /b 3
