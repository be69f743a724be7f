(* A PID controller for real loops. Its output is limited, its integral does not wind up, and it
   leaves manual mode without a bump. The derivative acts on PV, so a new set point gives no kick.
   While PV or SP is no number, OUT holds. *)
FUNCTION_BLOCK PID_CONTROL
  VAR_INPUT
    SP : REAL;               (* Set point *)
    PV : REAL;               (* Process value *)
    Kp : REAL := 1.0;        (* Gain; negative where more output lowers PV *)
    Ti : TIME;               (* Integral time; 0 for none *)
    Td : TIME;               (* Derivative time, filtered at a tenth of it; 0 for none *)
    OutLow : REAL;           (* The lowest output *)
    OutHigh : REAL := 100.0; (* The highest output *)
    Manual : BOOL;           (* OUT follows ManualOut *)
    ManualOut : REAL;        (* The output in manual mode *)
  END_VAR
  VAR_OUTPUT
    OUT : REAL;     (* The controller's output *)
    Limited : BOOL; (* OUT is at a limit *)
  END_VAR
  VAR
    __Clock : __STOPWATCH;
    __Integral, __Derivative, __LastPV : LREAL;
    __Tracking : BOOL;
  END_VAR
  VAR_TEMP
    Proportional, Step, Lag, Wanted : LREAL;
  END_VAR

  __Clock();
  IF Manual AND __IS_FINITE(ManualOut) THEN OUT := LIMIT(OutLow, ManualOut, OutHigh); END_IF;

  Proportional := Kp * (REAL_TO_LREAL(SP) - PV);
  IF Manual OR NOT __IS_FINITE(Proportional) THEN
    __Tracking := TRUE;
  ELSE
    IF __Tracking THEN
      // Bumpless transfer: start from the current output.
      __Integral := OUT - Proportional;
      __Derivative := 0.0;
      __Tracking := FALSE;
    ELSIF __Clock.Elapsed > T#0s THEN
      Lag := __SECONDS(Td) / 10.0;
      __Derivative := (Lag * __Derivative - Kp * __SECONDS(Td) * (PV - __LastPV)) / (Lag + __Clock.Seconds);
      IF Ti > T#0s THEN Step := Proportional * __Clock.Seconds / __SECONDS(Ti); END_IF;
    END_IF;

    // The integral may bring the output to a limit, but never push it further.
    Wanted := Proportional + __Integral + __Derivative;
    Step := LIMIT(MIN(OutLow - Wanted, 0.0), Step, MAX(OutHigh - Wanted, 0.0));
    __Integral := __Integral + Step;
    __LastPV := PV;
    OUT := LIMIT(OutLow, LREAL_TO_REAL(Wanted + Step), OutHigh);
  END_IF;
  Limited := OUT <= OutLow OR OUT >= OutHigh;
END_FUNCTION_BLOCK
