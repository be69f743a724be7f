(* The program of the soak test. It looks at every record in every scan, which no client can. *)

TYPE
    Record : ARRAY[0..15] OF UINT;

    Mailbox : STRUCT
        Written : Record;  (* by a client *)
        Echo : Record;     (* what the program found there *)
        Scan : UINT;       (* and in which scan *)
    END_STRUCT;
END_TYPE

VAR_GLOBAL
    Scans : UINT;
    Suspect : Record;
    SuspectPlace : UINT;
END_VAR

(* The rule of record.py. *)
FUNCTION Make : Record
    VAR_INPUT Owner, Serial : UINT; END_VAR
    VAR i : UINT; END_VAR

    Make[0] := Owner;
    Make[1] := Serial;
    FOR i := 2 TO 15 DO
        Make[i] := 257 * Owner + (2 * i + 1) * Serial;
    END_FOR;
END_FUNCTION

(* Keeps a record that is torn or has another owner, for the observer to find. *)
FUNCTION Inspect : BOOL
    VAR_INPUT Owner : UINT; Found : Record; END_VAR
    VAR Right : Record; i : UINT; END_VAR

    IF Found[1] <> 0 THEN
        Right := Make(Owner, Found[1]);
    END_IF;
    FOR i := 0 TO 15 DO
        IF Found[i] <> Right[i] THEN
            Suspect := Found;
            SuspectPlace := Owner;
        END_IF;
    END_FOR;
END_FUNCTION

PROGRAM RecordChecker
    VAR client, i : UINT; END_VAR

    Scans := Scans + 1;
    FOR client := 1 TO Clients DO
        Inspect(client, Mailboxes[client].Written);
        Mailboxes[client].Echo := Mailboxes[client].Written;
        Mailboxes[client].Scan := Scans;
    END_FOR;

    (* Clients own the even coils, and the program keeps changing the odd ones between them. *)
    FOR i := 0 TO Clients / 8 DO
        Coils[i] := Coils[i] XOR 16#AAAA;
    END_FOR;
END_PROGRAM
