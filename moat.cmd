@echo off
rem Builds Moat if its sources have changed, then runs the launcher of the distribution.
setlocal EnableExtensions DisableDelayedExpansion
pushd "%~dp0"
if not exist distribution\pom.xml goto no_checkout
set "moat_dist=%CD%\target\dist"
if not exist target mkdir target

rem The build keeps the name, size and time of every source, to compare with those of today.
set "moat_sources=target\sources-%RANDOM%%RANDOM%.txt"
call :list_sources >"%moat_sources%"
call fc /b "%moat_sources%" target\dist\sources.txt >nul 2>&1
if errorlevel 1 call :build
set "moat_status=%ERRORLEVEL%"
del "%moat_sources%"
popd
if not "%moat_status%"=="0" exit /b 3

rem Without "call", which would expand the arguments a second time. This line does not return.
"%moat_dist%\bin\moat.cmd" %*

:list_sources
for %%f in (pom.xml) do echo %%~tf %%~zf
for /d %%m in (* tools\*) do if not "%%m"=="examples" call :list_module %%m
exit /b 0

:list_module
if not exist %1\src\main exit /b 0
for %%f in (%1\pom.xml) do echo %%~tf %%~zf
pushd %1\src\main
for /r %%f in (*) do echo %%~tf %%~zf "%%f"
popd
exit /b 0

:build
set "moat_maven="
for %%m in (mvn.cmd) do set "moat_maven=%%~$PATH:m"
if not defined moat_maven goto no_maven
>&2 echo moat: building
if exist tools\cli\target\lib rmdir /s /q tools\cli\target\lib
call "%moat_maven%" --batch-mode --quiet -Dquick -Dmaven.test.skip -pl tools/cli -am package <nul >&2
if errorlevel 1 goto failed
if exist target\dist rmdir /s /q target\dist
if exist target\dist\lib goto in_use
xcopy /e /i /q /y distribution\src\main target\dist >nul
if errorlevel 1 goto failed
xcopy /e /i /q /y tools\cli\target\lib target\dist\lib >nul
if errorlevel 1 goto failed
copy /y tools\cli\target\moat.jar target\dist >nul
if errorlevel 1 goto failed
copy /y "%moat_sources%" target\dist\sources.txt >nul
if errorlevel 1 goto failed
exit /b 0

:no_checkout
>&2 echo moat: this moat.cmd must stay in the checkout
popd
exit /b 3

:no_maven
>&2 echo moat: Maven is needed for the first build, but mvn is not on the PATH
exit /b 3

:in_use
>&2 echo moat: cannot replace target\dist while another moat is running
exit /b 3

:failed
>&2 echo moat: the build failed
exit /b 3
