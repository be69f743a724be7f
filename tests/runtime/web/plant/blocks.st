FUNCTION_BLOCK Conveyor
VAR_INPUT Run : BOOL; END_VAR
VAR_OUTPUT Moving : BOOL; END_VAR
VAR Delay : TON; END_VAR
    Delay(IN := Run, PT := T#20ms);
    Moving := Delay.Q;
END_FUNCTION_BLOCK
