@echo off
rem Runs Moat. JAVA_HOME and JAVA_OPTS are honoured; see docs/install.md.
setlocal EnableExtensions DisableDelayedExpansion
for %%d in ("%~dp0..") do set "moat_home=%%~fd"

if defined JAVA_HOME goto java_home
set "moat_java="
for %%j in (java.exe) do set "moat_java=%%~$PATH:j"
if not defined moat_java goto no_java
goto java_chosen
:java_home
set moat_java=%JAVA_HOME:"=%
set "moat_java=%moat_java%\bin\java.exe"
:java_chosen
if not exist "%moat_java%" goto no_java
if not exist "%moat_home%\moat.jar" goto no_jar

rem Which lines of conf\jvm.options apply depends on the options that the user has given.
set "moat_given= %JAVA_OPTS% %JAVA_TOOL_OPTIONS% %JDK_JAVA_OPTIONS% "
set "moat_given=%moat_given:"=%"
set "moat_gc=own-gc"
set "moat_heap=default-heap"
if not "%moat_given: -Xmx=%"=="%moat_given%" set "moat_heap=given-heap"
set "moat_rest=%moat_given:+UseSerialGC=%"
set "moat_rest=%moat_rest:+UseParallelGC=%"
set "moat_rest=%moat_rest:+UseG1GC=%"
set "moat_rest=%moat_rest:+UseZGC=%"
set "moat_rest=%moat_rest:+UseShenandoahGC=%"
set "moat_rest=%moat_rest:+UseEpsilonGC=%"
if not "%moat_rest%"=="%moat_given%" set "moat_gc="
if not defined moat_gc set "moat_heap="

rem The optimising compiler needs time, or spare processors, to repay its work.
set "moat_run=short-run"
set "moat_processors=1"
if defined NUMBER_OF_PROCESSORS set "moat_processors=%NUMBER_OF_PROCESSORS%"
for %%c in (serve lsp batch) do if "%~1"=="%%c" set "moat_run="
if %moat_processors% GEQ 8 (
  for %%c in (analyze check optimize verify) do if "%~1"=="%%c" set "moat_run="
)

set "moat_options="
for /f "usebackq eol=# tokens=1,*" %%a in ("%moat_home%\conf\jvm.options") do (
  for %%w in (always %moat_gc% %moat_heap% %moat_run%) do if "%%a"=="%%w" call :add "%%b"
)

"%moat_java%" %moat_options% %JAVA_OPTS% -jar "%moat_home%\moat.jar" %*
exit /b %ERRORLEVEL%

:add
set "moat_options=%moat_options% %~1"
exit /b 0

:no_java
>&2 echo moat: Java 17 or later is needed; set JAVA_HOME, or put java.exe on the PATH
exit /b 3

:no_jar
>&2 echo moat: cannot read "%moat_home%\moat.jar"; put its bin on the PATH, do not copy moat.cmd
exit /b 3
