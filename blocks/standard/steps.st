TYPE
  (* A step of a sequential function chart. *)
  SFC_STEP : STRUCT
    X : BOOL; (* It is active *)
    T : TIME; (* How long it has been, or last was *)
  END_STRUCT;
END_TYPE
