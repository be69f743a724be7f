TYPE E : (A, B := 4); S : STRUCT x : INT(0..9) := 1; n : STRING[4]; END_STRUCT; END_TYPE
FUNCTION F : INT VAR_IN_OUT v : ARRAY[0..3] OF S; END_VAR VAR i : SINT; END_VAR
  FOR i := 0 TO v[1].x BY 1 DO F := F + v[i].x / i; END_FOR;
END_FUNCTION
PROGRAM P VAR v : ARRAY[0..3] OF S := [2((x := 2))]; e : E; t : TON; w AT %QW1 : WORD; r : REAL; END_VAR
  CASE F(v) OF 1, 3..40: e := B; ELSE w.3 := TRUE; END_CASE;
  t(EN := e = A, IN := w > 16#F, PT := T#1s * r, Q => W0.01);
  WHILE r < 2.5 DO r := MAX(r, 1) ** 2 + 1; END_WHILE;
  v[w].n := CONCAT(TO_STRING(SHL(w, 2)), MUX(w, 'a', 'b'));
END_PROGRAM
CONFIGURATION C TASK T(INTERVAL := T#10ms); PROGRAM M WITH T : P; END_CONFIGURATION
