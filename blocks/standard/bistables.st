(* A latch in which set wins. *)
FUNCTION_BLOCK SR
  VAR_INPUT
    S1 : BOOL; (* Set *)
    R : BOOL;  (* Reset *)
  END_VAR
  VAR_OUTPUT
    Q1 : BOOL; (* The state *)
  END_VAR

  Q1 := S1 OR (Q1 AND NOT R);
END_FUNCTION_BLOCK

(* A latch in which reset wins. *)
FUNCTION_BLOCK RS
  VAR_INPUT
    S : BOOL;  (* Set *)
    R1 : BOOL; (* Reset *)
  END_VAR
  VAR_OUTPUT
    Q1 : BOOL; (* The state *)
  END_VAR

  Q1 := NOT R1 AND (S OR Q1);
END_FUNCTION_BLOCK

(* A semaphore: whoever claims it and sees BUSY off has it, until it is released. *)
FUNCTION_BLOCK SEMA
  VAR_INPUT
    CLAIM : BOOL;   (* Asks for it *)
    RELEASE : BOOL; (* Gives it back *)
  END_VAR
  VAR_OUTPUT
    BUSY : BOOL; (* It was taken before this call *)
  END_VAR
  VAR
    __Taken : BOOL;
  END_VAR

  BUSY := __Taken AND (CLAIM OR NOT RELEASE);
  __Taken := CLAIM OR BUSY;
END_FUNCTION_BLOCK
