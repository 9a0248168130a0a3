@echo off
rem Runs an unpacked release archive on Windows, on the CPU.
setlocal
set "root=%~dp0.."
set "java=java"
if defined JAVA_HOME set "java=%JAVA_HOME%\bin\java"
set OPT_OUT_TRACKING=true
"%java%" -Dai.djl.offline=true -XX:+UseG1GC -XX:G1HeapRegionSize=1m -XX:MaxNewSize=48m -XX:MaxRAMPercentage=60 ^
  --add-modules jdk.incubator.vector -Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0 %JAVA_OPTS% ^
  -cp "%root%\polgrad.jar;%root%\lib\*" org.polgrad.cli.Main %*
