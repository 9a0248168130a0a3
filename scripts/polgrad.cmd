@echo off
rem Runs an unpacked release archive on Windows. It downloads nothing.
setlocal
set "root=%~dp0.."
set "java=java"
if defined JAVA_HOME set "java=%JAVA_HOME%\bin\java"
set OPT_OUT_TRACKING=true
set PYTORCH_VERSION=2.7.1
if not defined CUDA_DEVICE_ORDER set CUDA_DEVICE_ORDER=PCI_BUS_ID
set "vectors="
"%java%" --describe-module jdk.incubator.vector >nul 2>&1 && set "vectors=--add-modules=jdk.incubator.vector"
"%java%" "@%root%\scripts\jvm.options" %vectors% %JAVA_OPTS% ^
  -cp "%root%\polgrad.jar;%root%\lib\*" org.polgrad.cli.Main %*
