(* The duty pump starts above the set point. If the level still rises, the other one assists. Both
   run until the well is drawn down, and then they swap roles, so that they wear evenly. *)
FUNCTION_BLOCK DutyAssist
VAR_INPUT
    Enable : BOOL;   (* FALSE stops both: without a level they could run dry *)
    Level : REAL;    (* percent *)
    SetPoint : REAL; (* percent *)
END_VAR
VAR_OUTPUT
    Run1, Run2 : BOOL;
END_VAR
VAR CONSTANT
    AssistAbove : REAL := 15.0;
    StopBelow : REAL := 20.0;
    DryLevel : REAL := 10.0;
END_VAR
VAR
    High, Higher : TON; (* a wave must not start a pump *)
    Duty, Assist : RS;
    Finished : F_TRIG;
    Halt : BOOL;
END_VAR
VAR RETAIN
    SecondOnDuty : BOOL;
END_VAR
    Halt := NOT Enable OR Level < MAX(SetPoint - StopBelow, DryLevel);

    High(IN := Level > SetPoint, PT := T#2s);
    Duty(S := High.Q, R1 := Halt);

    Higher(IN := Duty.Q1 AND Level > SetPoint + AssistAbove, PT := T#3s);
    Assist(S := Higher.Q, R1 := Halt);

    Finished(CLK := Duty.Q1);
    IF Finished.Q THEN
        SecondOnDuty := NOT SecondOnDuty;
    END_IF;

    Run1 := SEL(SecondOnDuty, Duty.Q1, Assist.Q1);
    Run2 := SEL(SecondOnDuty, Assist.Q1, Duty.Q1);
END_FUNCTION_BLOCK

(* Counts in a variable of the caller's, which an HMI may therefore clear. *)
FUNCTION_BLOCK StartCounter
VAR_INPUT
    Running : BOOL;
END_VAR
VAR_IN_OUT
    Starts : UDINT;
END_VAR
VAR
    Start : R_TRIG;
END_VAR
    Start(CLK := Running);
    IF Start.Q THEN
        Starts := Starts + 1;
    END_IF;
END_FUNCTION_BLOCK
